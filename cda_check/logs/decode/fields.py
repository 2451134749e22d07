"""The fields of each kind of log, and the names that their columns go by."""

from __future__ import annotations

from functools import cache

from cda_check.logs.decode.cells.words import fold

# Bars part the names into ranks. A name counts only when no column has a better one.
_SHARED = {
    "quantity": "qty size shares | volume vol amount lots units",
    "price": "px prc | rate",
    "timestamp": "time ts datetime transact_time event_time time_stamp_ns | created_at",
    "date": "| trade_date trading_day order_date",
    "symbol": "ticker instrument sym | security_id instrument_id security stock pair product contract instmt"
    " | isin cusip sedol figi ric product_id symbol_id stock_code security_code instrument_name instrument_code",
    "sequence": "seq seq_no seq_num sequence_number sequence_no | msg_seq_num",
}
_ID = "order_id oid order_no order_number order_ref | cl_ord_id client_order_id ref"
_SIDE = "buy_sell direction bs | order_side trade_side"
_OWN = {
    "orders": {
        "command": "action cmd instruction operation op | event event_type msg_type message_type | "
        "exec_type execution_type record_type kind msg",
        "side": _SIDE,
        "id": _ID,
        "orig_id": "orig_cl_ord_id orig_order_id original_order_id original_id prev_order_id previous_order_id"
        " orig_client_order_id old_order_id | replaces replaced_order_id target_order_id cancel_order_id",
        "new_id": "new_order_id new_cl_ord_id",
        "new_price": "new_px",
        "new_quantity": "new_qty new_size",
        "post_only": "is_post_only maker_only",
        "hidden": "is_hidden",
        "min_quantity": "min_qty minimum_quantity min_size min_fill_qty",
        "self_trade": "stp_mode stp self_trade_prevention self_trade_prevention_mode stp_type smp_type",
        "quote_quantity": "funds quote_qty quote_order_qty quote_size quote_amount cash_order_qty",
        "expire_time": "expires_at expiry_time expiration_time expire_at good_till_time | expiry expiration good_till",
        "type": "order_type ord_type",
        "time_in_force": "tif",
        "stop_price": "stop_px trigger_price stop | trigger",
        "display_quantity": "display_qty display_size display max_floor visible_quantity visible_qty peak_size",
        "owner": "owner_id | account account_id trader trader_id participant firm user_id",
        "quantity": "order_qty order_quantity order_size",
        "price": "limit_price limit_px order_price",
        "timestamp": "order_time",
    },
    "trades": {
        "bid_id": "buy_order_id buy_id bid_order_id buyer_order_id buy_order bid_order"
        " | buy_order_no buy_order_number bid_order_no buy_no buy_oid buy_order_ref | bid buy buyer_id buyer",
        "ask_id": "sell_order_id sell_id ask_order_id seller_order_id sell_order ask_order offer_id"
        " | sell_order_no sell_order_number ask_order_no sell_no sell_oid sell_order_ref | ask sell seller_id seller",
        "maker_id": "maker_order_id resting_order_id passive_order_id"
        " | resting_id passive_id standing_order_id book_order_id maker_oid | | maker",
        "taker_id": "taker_order_id incoming_order_id aggressor_order_id"
        " | incoming_id aggressor_id active_order_id aggressive_order_id taker_oid | | taker",
        "taker_side": "aggressor_side | incoming_side",
        "maker_side": "| resting_side passive_side",
        "event": "",
        "order_id": "oid order_no order_number order_ref | cl_ord_id client_order_id ref | id",
        "side": _SIDE,
        "match_id": "trd_match_id match_no match_number | trade_id deal_id trade_no | exec_id execution_id fill_id",
        "counterparty_id": "counterparty_order_id contra_order_id counter_order_id matched_order_id"
        " | counterparty contra_id matched_with other_order_id",
        "role": "liquidity liquidity_flag liquidity_indicator last_liquidity_ind maker_taker",
        "exec_type": "execution_type | status ord_status order_status report_type | event event_type",
        "exec_id": "execution_id | trade_id",
        "exec_ref_id": "ref_exec_id | orig_exec_id orig_trade_id ref_trade_id",
        "quantity": "trade_qty trade_quantity trade_size fill_qty fill_quantity last_qty exec_qty last_shares"
        " last_quantity fill_size match_qty traded_qty",
        "price": "trade_price trade_px fill_price last_px exec_price last_price fill_px match_price",
        "timestamp": "trade_time exec_time execution_time",
    },
    "book": {"id": _ID, "side": _SIDE, "quantity": "open_quantity open_qty leaves_qty remaining"},
}
FIELDS = {kind: tuple(dict.fromkeys([*own, *_SHARED])) for kind, own in _OWN.items()}
FIELDS["book"] = ("id", "side", "quantity", "price", "symbol")

NUMBERS = ("quantity", "price", "stop_price", "display_quantity", "min_quantity", "quote_quantity")
PARTIES = ("id", "bid_id", "ask_id", "maker_id", "taker_id", "order_id")
OPTIONAL_IDS = ("orig_id", "match_id", "counterparty_id", "exec_id", "exec_ref_id")
IDS = (*PARTIES, *OPTIONAL_IDS)
# Only a profile can say that a trade file holds more than trades.
NEVER_GUESSED = ("event",)

# Columns that would change matching, were they read.
_WEIGHTY = {
    "orders": "expire_date status order_status ord_status exec_inst all_or_none aon reduce_only ioc fok peg peg_offset"
    " peg_type peg_difference discretion_offset discretion_inst trailing_amount trailing_percent trail_offset"
    " trailing_delta callback_rate iceberg_qty stp_mode stp self_trade flags",
    "trades": "status trade_status busted cancelled canceled",
    "book": "",
}
WEIGHTY = {kind: frozenset(map(fold, names.split())) for kind, names in _WEIGHTY.items()}


@cache
def ranks(kind: str, field: str) -> dict[str, int]:
    """Of the field's folded names. The best is 0."""
    own, shared = ([*table.get(field, "").split("|"), "", "", ""] for table in (_OWN[kind], _SHARED))
    ranked = [f"{field} {own[0]} {shared[0]}", *(f"{own[rank]} {shared[rank]}" for rank in (1, 2, 3))]
    if kind != "orders" and field in ("quantity", "price"):
        # A file of fills often repeats the order's own quantity and price beside the fill's.
        ranked.insert(0, own[0])
    return {fold(name): rank for rank, names in reversed(list(enumerate(ranked))) for name in names.split()}
