"""Small logs that show a finding."""
