"""The spellings of each code in a log. The first of each is the one that we write."""

from collections.abc import Mapping

from cda_check.model.codes import Answer, Command, OrderType, Peg, Prevention, Side, TimeInForce, TradeEvent

Spellings = Mapping[int, str]

_BUY, _SELL = "buy b bid", "sell s ask offer"
_FILLS = "trade fill match execution executed filled partial_fill pfill partially_filled part_filled traded"
_CONDITIONS: Spellings = {
    TimeInForce.IOC: "ioc immediate_or_cancel fak fill_and_kill",
    TimeInForce.FOK: "fok fill_or_kill",
    TimeInForce.POST_ONLY: "post_only gtx limit_maker maker_only alo poc",
}

TRUTH: Spellings = {0: "false f no n 0", 1: "true t yes y 1"}
SIDES: Spellings = {Side.BID: _BUY, Side.ASK: _SELL}
ROLES: Spellings = {
    0: "maker m passive added add resting 1",
    1: "taker t aggressor aggressive removed remove incoming 2",
}
TRADE_EVENTS: Spellings = {TradeEvent.TRADE: "trade", TradeEvent.CANCEL: "cancel"}
COMMANDS: Spellings = {
    Command.BUY: _BUY,
    Command.SELL: _SELL,
    Command.UPDATE: "update modify amend replace change updated modified amended replaced modify_order amend_order",
    Command.DELETE: "delete del cancel cxl remove cancelled canceled deleted cancel_order delete_order",
    Command.AUCTION: "auction",
    Command.UNCROSS: "uncross",
    Command.NEW: "new add insert create place submit order new_order add_order",
    Command.FILL: _FILLS,
    Command.CANCEL_ALL: "cancel_all mass_cancel delete_all cancel_all_orders order_mass_cancel",
    Command.HALT: "halt",
    Command.RESUME: "resume",
}
ORDER_TYPES: Spellings = {
    OrderType.LIMIT: "limit lmt",
    OrderType.MARKET: "market mkt",
    OrderType.STOP: "stop stop_loss stop_market",
    OrderType.STOP_LIMIT: "stop_limit stop_loss_limit",
    OrderType.TO_LIMIT: "market_to_limit mtl",
    OrderType.OWN_BEST: "own_best",
    OrderType.IF_TOUCHED: "if_touched market_if_touched take_profit take_profit_market mit",
    OrderType.LIMIT_IF_TOUCHED: "limit_if_touched take_profit_limit lit",
    **_CONDITIONS,
}
# Types that say too little by themselves. Beside a column for one of these fields, each stands for the plain type.
QUALIFIED_TYPES = {
    ("peg",): {OrderType.LIMIT: "peg pegged pegged_limit"},
    ("trail_percent", "trail_amount"): {
        OrderType.STOP: "trailing_stop trailing_stop_market trailing",
        OrderType.STOP_LIMIT: "trailing_stop_limit",
    },
}
PEGS: Spellings = {
    Peg.NO_PEG: "none no false 0",
    Peg.PRIMARY: "primary primary_peg",
    Peg.MARKET: "market market_peg",
    Peg.MIDPOINT: "midpoint mid midpoint_peg mid_price",
}
TIMES_IN_FORCE: Spellings = {
    TimeInForce.GTC: "gtc good_till_cancel good_till_cancelled good_till_canceled",
    TimeInForce.DAY: "day gfd good_for_day",
    TimeInForce.GOOD_TILL: "gtd gtt good_till_date good_till_time",
    **_CONDITIONS,
}
PREVENTIONS: Spellings = {
    Prevention.ALLOW: "allow none off",
    Prevention.CANCEL_RESTING: "cancel_resting expire_maker cancel_oldest cancel_maker cancel_passive co",
    Prevention.CANCEL_INCOMING: "cancel_incoming expire_taker cancel_newest cancel_taker cancel_aggressor cn",
    Prevention.CANCEL_BOTH: "cancel_both expire_both cb",
    Prevention.DECREMENT: "decrement decrement_and_cancel dc",
}
EXEC_TYPES: Spellings = {
    TradeEvent.TRADE: f"{_FILLS} partially_executed partial full_fill complete_fill 1 2 f",
    TradeEvent.REPORT: "report new ack accepted acknowledged open booked cancel cancelled canceled replace replaced"
    " modified amended reject rejected expired done_for_day pending_new pending_cancel pending_replace restated"
    " pending triggered cancel_rejected order_status 0 3 4 5 6 8 a c d e i l",
    TradeEvent.CORRECTION: "correction correct corrected trade_correct trade_correction g",
    TradeEvent.BUST: "bust busted trade_cancel trade_bust h",
}
ANSWERS: Spellings = {
    Answer.ACCEPTED: "new ack accepted acknowledged open booked 0",
    Answer.REJECTED: "rejected reject 8",
}
# The commands of a file that has nothing but execution reports.
REPORTS: Spellings = {
    Command.NEW: "new accepted ack 0",
    Command.DELETE: "cancelled canceled expired done_for_day 4 c 3",
    Command.UPDATE: "replaced 5",
    Command.FILL: "trade partial 1 2 f g h trade_correct trade_cancel",
    Command.REPORT: "rejected reject pending_new pending_cancel pending_replace cancel_rejected order_status 8 6 a e i",
}
