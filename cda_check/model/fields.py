"""The table of fields: everything that a column of a log can mean, each declared once.

Decoding, the batches, an order's record, FIX, reproductions, the generators, messages and the tables in
docs/formats.md all follow from it. A new order field is one row here, and the code of its rule.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from cda_check.model import words
from cda_check.model.codes import Command
from cda_check.model.integers import NONE
from cda_check.model.text import fold
from cda_check.model.words import Spellings


class Unit(Enum):
    """What a field's cells hold, and so how they are parsed and scaled."""

    WORD = auto()
    ID = auto()
    NAME = auto()
    PRICE = auto()
    QUANTITY = auto()
    MONEY = auto()
    PERCENT = auto()
    TIME = auto()
    DATE = auto()
    COUNTER = auto()

    def is_decimal(self) -> bool:
        return self in (Unit.PRICE, Unit.QUANTITY, Unit.MONEY, Unit.PERCENT)


class OnUpdate(Enum):
    """What an update does with its cell for a field."""

    IGNORES = auto()
    CHANGES = auto()
    MUST_REPEAT = auto()  # the cell must repeat the order's value, or be empty


@dataclass(frozen=True)
class Field:
    """One thing that a column can mean."""

    name: str
    unit: Unit
    names: str  # the other names of its column. Bars split them into ranks, the surest first
    about: str  # for the manual
    words: Spellings | None = None
    default: int = NONE  # in a batch, for an empty cell or a missing column
    tag: str = ""  # in FIX
    commands: Callable[[int], bool] = Command.sets_terms  # the commands for which a number in it counts
    on_update: OnUpdate = OnUpdate.IGNORES
    is_term: bool = False  # it stays with the order, in its record of terms
    may_block: bool = False  # it can keep an order that crosses the book from trading
    is_required: bool = False  # as a column, in the simplest log
    may_be_empty: bool = True  # for a word or an id
    is_on_trial: bool = False  # a column that is guessed by its name stands only if the first rows bear it out
    is_guessed: bool = True
    replaces: str = ""  # the field whose value it gives, in an update
    rule: str = ""  # the step of allocation, or the option, without which its column is not looked for
    fraction: str = ""  # for a time, the batch's column for its part of a second

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Maps each folded column name to its rank, 0 being the best. The field's own name has 0, unless listed."""
        ranked = list(enumerate(self.names.split("|")))[::-1]
        return {fold(self.name): 0} | {fold(name): rank for rank, names in ranked for name in names.split()}


WORD, ID, NAME, PRICE, QUANTITY, MONEY, PERCENT, TIME, DATE, COUNTER = Unit
IGNORES, CHANGES, MUST_REPEAT = OnUpdate

_IDS = "order_id oid order_no order_number order_ref | cl_ord_id client_order_id ref"
_SIDES = "buy_sell direction bs | order_side trade_side"
_QUANTITIES = "qty size shares | volume vol amount lots units"
_PRICES = "px prc | rate"
_TIMES = "time ts datetime transact_time event_time time_stamp_ns | created_at"

# fmt: off
_DATE = Field("date", DATE, "| trade_date trading_day order_date", "Joined to a timestamp that is only a time of day",
              is_on_trial=True)
_SYMBOL = Field("symbol", NAME,
                "ticker instrument sym | security_id instrument_id security stock pair product contract instmt | isin"
                " cusip sedol figi ric product_id symbol_id stock_code security_code instrument_name instrument_code",
                "Each symbol has its own book and ids", default=0, tag="Symbol (55)")
_SEQUENCE = Field("sequence", COUNTER, "seq seq_no seq_num sequence_number sequence_no | msg_seq_num",
                  "A whole number that does not fall within a symbol")

_ORDERS = (
    Field("command", WORD, "action cmd instruction operation op | event event_type msg_type message_type"
          " | exec_type execution_type record_type kind msg", "What the row does",
          words.COMMANDS, is_required=True, may_be_empty=False),
    Field("side", WORD, _SIDES, "The side of a `new` order", words.SIDES, tag="Side (54)", on_update=MUST_REPEAT),
    Field("id", ID, _IDS, "Any text, or an integer of any size", is_required=True, may_be_empty=False),
    Field("orig_id", ID, "orig_cl_ord_id orig_order_id original_order_id original_id prev_order_id previous_order_id"
          " orig_client_order_id old_order_id | replaces replaced_order_id target_order_id cancel_order_id",
          "The order that a delete or an update acts on. An update renames it to `id`"),
    Field("new_id", ID, "new_order_id new_cl_ord_id", "An update's new id", replaces="id"),
    Field("new_price", PRICE, "new_px", "An update's price, in a column of its own", replaces="price"),
    Field("new_quantity", QUANTITY, "new_qty new_size", "An update's quantity, likewise", replaces="quantity"),
    Field("post_only", WORD, "is_post_only maker_only", "The order is dropped if it would cross",
          words.TRUTH, default=0, tag="ExecInst (18)"),
    Field("hidden", WORD, "is_hidden", "The order rests behind all that is displayed at its price",
          words.TRUTH, default=0, on_update=MUST_REPEAT, is_term=True),
    Field("min_quantity", QUANTITY, "min_qty minimum_quantity min_size min_fill_qty",
          "The least that must trade on entry", tag="MinQty (110)", is_term=True, may_block=True),
    Field("self_trade", WORD, "stp_mode stp self_trade_prevention self_trade_prevention_mode stp_type smp_type",
          "The order's own self-trade prevention", words.PREVENTIONS, default=0,
          tag="SelfMatchPreventionInstruction (2964)", on_update=CHANGES, is_term=True, is_on_trial=True),
    Field("quote_quantity", MONEY, "funds quote_qty quote_order_qty quote_size quote_amount cash_order_qty",
          "A market order's amount of money", tag="CashOrderQty (152)", is_term=True, may_block=True),
    Field("expire_time", TIME,
          "expires_at expiry_time expiration_time expire_at good_till_time | expiry expiration good_till",
          "When the order leaves. It needs timestamps, and `gtd` needs it", tag="ExpireTime (126)",
          on_update=CHANGES, is_term=True, fraction="expire_fraction"),
    Field("type", WORD, "order_type ord_type", "Its type, or empty for a limit order", words.ORDER_TYPES,
          tag="OrdType (40)", on_update=MUST_REPEAT),
    Field("time_in_force", WORD, "tif", "How long it may stay, or empty for `gtc`", words.TIMES_IN_FORCE, default=0,
          tag="TimeInForce (59)", on_update=MUST_REPEAT),
    Field("stop_price", PRICE, "stop_px trigger_price stop | trigger",
          "For a stop. With no type column, a value other than 0 makes the order one", tag="StopPx (99)",
          on_update=CHANGES, is_term=True),
    Field("display_quantity", QUANTITY,
          "display_qty display_size display max_floor visible_quantity visible_qty peak_size", "An iceberg's slice",
          tag="MaxFloor (111)", on_update=MUST_REPEAT, is_term=True),
    Field("owner", NAME, "owner_id | account account_id trader trader_id participant firm user_id",
          "For self-trade prevention and `cancel_all`", default=0, tag="Account (1)", is_term=True, may_block=True),
    Field("trail_percent", PERCENT, "trailing_percent trail_pct", "Makes a stop trail the price by this percentage",
          on_update=MUST_REPEAT, is_term=True),
    Field("trail_amount", PRICE, "trailing_amount trail_price", "Or by this much", on_update=MUST_REPEAT, is_term=True),
    Field("peg", WORD, "peg_type peg_price_type", "The price that the order follows, under `--pegs own-book`",
          words.PEGS, default=0, on_update=MUST_REPEAT, is_term=True, rule="pegs"),
    Field("peg_offset", PRICE, "peg_difference", "Added to that price", on_update=CHANGES, is_term=True, rule="pegs"),
    Field("broker", NAME, "broker_id broker_number", "For the step `same-broker` of an allocation", default=0,
          is_term=True, rule="same-broker"),
    Field("customer", WORD, "is_customer", "For the step `customer` of an allocation", words.TRUTH, default=0,
          is_term=True, rule="customer"),
    Field("quantity", QUANTITY, f"order_qty order_quantity order_size {_QUANTITIES}",
          "A decimal; empty where it does not apply", tag="OrderQty (38)", on_update=CHANGES, is_required=True),
    Field("price", PRICE, f"limit_price limit_px order_price {_PRICES}",
          "A decimal, which may be zero or negative; empty where it does not apply", tag="Price (44)",
          on_update=CHANGES, is_required=True),
    Field("timestamp", TIME, f"order_time {_TIMES}", "It must not fall within a symbol", fraction="fraction"),
    _DATE, _SYMBOL, _SEQUENCE,
)

_TRADES = (
    Field("bid_id", ID, "buy_order_id buy_id bid_order_id buyer_order_id buy_order bid_order"
          " | buy_order_no buy_order_number bid_order_no buy_no buy_oid buy_order_ref | bid buy buyer_id buyer",
          "The buy order", is_required=True, may_be_empty=False),
    Field("ask_id", ID, "sell_order_id sell_id ask_order_id seller_order_id sell_order ask_order offer_id"
          " | sell_order_no sell_order_number ask_order_no sell_no sell_oid sell_order_ref | ask sell seller_id seller",
          "The sell order", is_required=True, may_be_empty=False),
    Field("maker_id", ID, "maker_order_id resting_order_id passive_order_id"
          " | resting_id passive_id standing_order_id book_order_id maker_oid | | maker",
          "The resting order", may_be_empty=False, is_on_trial=True),
    Field("taker_id", ID, "taker_order_id incoming_order_id aggressor_order_id"
          " | incoming_id aggressor_id active_order_id aggressive_order_id taker_oid | | taker",
          "The aggressor", may_be_empty=False, is_on_trial=True),
    Field("taker_side", WORD, "aggressor_side | incoming_side", "The aggressor's side", words.SIDES, is_on_trial=True),
    Field("maker_side", WORD, "| resting_side passive_side", "The resting order's side", words.SIDES, is_on_trial=True),
    Field("event", WORD, "", "What the row is, where a profile says that the trade log has the cancels too",
          words.TRADE_EVENTS, may_be_empty=False, is_guessed=False),
    Field("order_id", ID, "oid order_no order_number order_ref | cl_ord_id client_order_id ref | id",
          "The order, where each side of a fill has a row", may_be_empty=False),
    Field("side", WORD, _SIDES, "That order's side", words.SIDES, tag="Side (54)"),
    Field("match_id", ID,
          "trd_match_id match_no match_number | trade_id deal_id trade_no | exec_id execution_id fill_id",
          "Shared by the rows of one fill", tag="TrdMatchID (880)", is_on_trial=True),
    Field("counterparty_id", ID, "counterparty_order_id contra_order_id counter_order_id matched_order_id"
          " | counterparty contra_id matched_with other_order_id", "The other side's order", is_on_trial=True),
    Field("role", WORD, "liquidity liquidity_flag liquidity_indicator last_liquidity_ind maker_taker",
          "Whether that order rested or came in", words.ROLES, tag="LastLiquidityInd (851)", is_on_trial=True),
    Field("exec_type", WORD, "execution_type | status ord_status order_status report_type exec_status execution_status"
          " fill_status | event event_type",
          "What the row reports", words.EXEC_TYPES, may_be_empty=False, is_on_trial=True),
    Field("exec_id", ID, "execution_id | trade_id", "The row's own id"),
    Field("exec_ref_id", ID, "ref_exec_id | orig_exec_id orig_trade_id ref_trade_id",
          "The `exec_id` of the trade that it corrects or busts"),
    # A file of fills often repeats the order's own quantity and price beside the fill's.
    Field("quantity", QUANTITY, "trade_qty trade_quantity trade_size fill_qty fill_quantity last_qty exec_qty"
          f" last_shares last_quantity fill_size match_qty traded_qty executed_qty executed_quantity exec_quantity"
          f" execution_qty execution_quantity executed_size traded_quantity matched_qty | quantity {_QUANTITIES}",
          "One trade a row, in the order in which they were made", tag="LastQty (32)", is_required=True),
    Field("price", PRICE,
          "trade_price trade_px fill_price last_px exec_price last_price fill_px match_price execution_price"
          f" executed_price exec_px traded_price | price {_PRICES}",
          "Without it, prices go unchecked, which is a caveat", tag="LastPx (31)"),
    Field("timestamp", TIME, f"trade_time exec_time execution_time {_TIMES}", "It never decides the verdict",
          fraction="fraction"),
    _DATE, _SYMBOL, _SEQUENCE,
)

_BOOK = (
    Field("id", ID, _IDS, "The order", is_required=True, may_be_empty=False),
    Field("side", WORD, _SIDES, "Its side", words.SIDES, is_required=True),
    Field("quantity", QUANTITY, f"open_quantity open_qty leaves_qty remaining | quantity {_QUANTITIES}",
          "What it has open", is_required=True),
    Field("price", PRICE, f"| price {_PRICES}", "Its limit", is_required=True),
    _SYMBOL,
)

BOOK_VERSION = 1
_CARRIED = (
    Field("entered_as", WORD, "", "Its type when it was entered, if a trigger or the book has made it a limit order",
          words.ORDER_TYPES),
    Field("shown_quantity", QUANTITY, "", "What is left of an iceberg's slice"),
    Field("traded_quantity", QUANTITY, "", "What it has traded, for `--update-quantity total`"),
    Field("peg_limit", PRICE, "", "A peg's limit. Its `price` is where it stands"),
    Field("trailed_price", PRICE, "", "The best price that a trailing stop has seen"),
    Field("is_top", WORD, "", "It is its side's top order", words.TRUTH, default=0),
    Field("last_price", PRICE, "", "The symbol's, which stops are tested against"),
    Field("in_auction", WORD, "", "The symbol is in a call auction", words.TRUTH, default=0),
    Field("is_halted", WORD, "", "The symbol is halted", words.TRUTH, default=0),
    Field("not_checked", WORD, "", "The symbol was left out, so its orders are not known", words.TRUTH, default=0),
)
_OPENING = (
    Field("book_version", WORD, "", "The version of this layout", {BOOK_VERSION: str(BOOK_VERSION)}),
    *_BOOK,
    *(field for field in _ORDERS if field.is_term or field.name in ("type", "time_in_force", "post_only")),
    *_CARRIED,
)
# fmt: on

# By the kind of log, and then by name.
FIELDS = {
    kind: {field.name: field for field in table}
    for kind, table in (("orders", _ORDERS), ("trades", _TRADES), ("book", _BOOK), ("opening", _OPENING))
}
# Fields of one name have one unit and one set of words.
ALL_FIELDS = FIELDS["orders"] | {
    name: field
    for kind in ("trades", "opening")
    for name, field in FIELDS[kind].items()
    if name not in FIELDS["orders"]
}


def named(test: Callable[[Field], object]) -> tuple[str, ...]:
    """Returns the names of the fields that pass the test, apart from those that only give an update's value."""
    return tuple(name for name, field in ALL_FIELDS.items() if test(field) and not field.replaces)


def simplest(kind: str) -> list[str]:
    """Returns the columns of the simplest log of this kind."""
    return [name for name, field in FIELDS[kind].items() if field.is_required or name == "price"]


NUMBERS = named(lambda field: field.unit.is_decimal())
IDS = named(lambda field: field.unit is ID)
BLOCKING = named(lambda field: field.may_block)
TIMES = named(lambda field: field.unit is TIME)
PARTIES = named(lambda field: field.unit is ID and not field.may_be_empty)


class Term(NamedTuple):
    """A column of a batch whose cell stays with the order."""

    name: str
    width: str  # as in a record's class
    least: int  # an empty cell is kept as this
    must_repeat: bool = False


_KEPT = [field for field in _ORDERS if field.is_term]
TERMS = [
    Term(
        field.name,
        "Small" if field.unit in (WORD, NAME) else "int",
        NONE if field.unit is PRICE else 0,
        field.on_update is MUST_REPEAT,
    )
    for field in _KEPT
]
TERMS += [Term(field.fraction, "int", 0) for field in _KEPT if field.fraction] + [Term("is_day", "Small", 0)]
TERMS.sort(key=lambda term: term.width != "int")

# The columns of a batch of orders, apart from its ids, each with what stands in for it when it is missing.
ORDER_COLUMNS = {
    **{field.name: field.default for field in _ORDERS if field.unit not in (ID, DATE) and not field.replaces},
    **{field.fraction: 0 for field in _ORDERS if field.fraction},  # in 10^-18 of a second
    **{field.name: field.default for field in _CARRIED},
    "carried": 0,  # the row is of the opening book
    "stamp": 0,  # of a carried order, as `Order` has it
    "place": NONE,
    "anywhere": 0,  # the row gives no symbol
    "reenters": 0,
    "is_day": 0,
    "day": NONE,  # a number that rises when day orders end
    "position": 0,  # among all instructions, where some have been left out
}
