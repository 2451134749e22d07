"""After a mismatch, a second replay finds each fault once and says why. It cannot change the verdict."""
