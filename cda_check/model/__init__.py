"""The types and constants that every stage shares. Nothing here imports another folder.

What the user asks for is a `Settings` (settings.py), which holds the rule options (rules.py) and the venue's profile
(profile.py); options.py is how an option is declared. What a log can say is in fields.py, which lists what a column
can mean, and in words.py, which gives the spellings of the enums in codes.py. While rows are read, places.py says
where each came from and accounts.py counts them. A check ends in a `Report` (report.py) or a `CheckError` (errors.py).
The most used names can be imported from here. Start reading at fields.py and codes.py.
"""

from cda_check.model.accounts import BLANK, Account, Unbalanced
from cda_check.model.codes import NO_TAKER, Command, Flaw, OrderType, Prevention, Side, State, TimeInForce, TradeEvent
from cda_check.model.errors import LOGS_CHANGED, BadCell, CheckError, Complaint, InputError, describe, shown
from cda_check.model.fields import ALL_FIELDS, FIELDS, NUMBERS, ORDER_COLUMNS, PARTIES, TERMS, Unit, named, simplest
from cda_check.model.integers import BOUND, NONE
from cda_check.model.options import Applies, Option, applying_to, flag, options_of
from cda_check.model.places import NOWHERE, File, Files, file_of, line_of, place
from cda_check.model.profile import KINDS, TIME_FORMATS, LogProfile, When
from cda_check.model.report import RULES, Caveat, Finding, Report, RestingOrder, RowCount, Trade
from cda_check.model.rules import CHOICES, OPTIONS, SWITCHES, Rules, engine_values, in_play
from cda_check.model.settings import DECIMAL_MARKS, Settings
from cda_check.model.text import counted, fold, narrowed, visible
from cda_check.model.units import Units
