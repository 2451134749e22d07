"""Reads the prices that --mark gives."""

from decimal import Decimal, InvalidOperation

from cda_check.logs.context import Context
from cda_check.model import CheckError, shown

MAX_DIGITS = 36  # on either side of the point


def by_symbol(context: Context) -> dict[int, Decimal]:
    """Returns the prices by their symbols' numbers. Where the logs have one symbol, it need not be named."""
    given, codes, found = context.settings.marks, context.symbols.codes, {}
    for typed, text in given:
        name = context.symbol_as_read(typed)
        is_the_only = len(given) == 1 and (not codes or (len(codes) == 1 and not name))
        if name not in codes and not is_the_only:
            some = "symbols such as " + ", ".join(map(shown, sorted(codes)[:5])) if codes else "no symbols"
            raise CheckError(f"--mark is for the symbol {shown(name)}, which is in neither log; they have {some}")
        found[codes.get(name, 0)] = _price(str(text))
    return found


def _price(text: str) -> Decimal:
    try:
        price = Decimal(text)
    except InvalidOperation:
        price = Decimal("NaN")
    if not price.is_finite() or max(price.adjusted(), -int(price.as_tuple().exponent)) > MAX_DIGITS:
        raise CheckError(f"--mark has the price {shown(text)}; expected SYMBOL=PRICE, such as ACME=50.25")
    return price
