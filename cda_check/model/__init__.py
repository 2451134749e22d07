"""The types and constants that every stage shares. Nothing here imports another folder.

What the user asks for is a `Settings` (settings.py), which holds the rule options (rules.py) and the venue's profile
(profile.py); options.py is how an option is declared. What a log can say is in fields.py, which lists what a column
can mean, and in words.py, which gives the spellings of the enums in codes.py. While rows are read, places.py says
where each came from and accounts.py counts them. A check ends in a `Report` (report.py) or a `CheckError` (errors.py).
Start reading at fields.py and codes.py.
"""
