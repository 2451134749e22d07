"""What the fields of Databento's market-by-order schema mean, in DBN and in tables alike."""

from cda_check.feeds.codes import NO_SIDE, Action, Publisher
from cda_check.model import Side

RECORD_TYPE = 160
NO_PRICE = 2**63 - 1
ACTIONS = {
    "A": Action.ADD,
    "M": Action.MODIFY,
    "C": Action.CANCEL,
    "R": Action.CLEAR,
    "T": Action.TRADE,
    "F": Action.FILL,
    "N": Action.NOTHING,
}
SIDES = {"B": Side.BID, "A": Side.ASK, "N": NO_SIDE}
DATASETS = {Publisher.CME: "GLBX.MDP3", Publisher.NASDAQ: "XNAS.ITCH"}

_OTHERS = {
    3: "XBOS.ITCH",
    4: "XPSX.ITCH",
    5: "BATS.PITCH",
    6: "BATY.PITCH",
    7: "EDGA.PITCH",
    8: "EDGX.PITCH",
    9: "XNYS.PILLAR",
    10: "XCIS.PILLAR",
    11: "XASE.PILLAR",
    12: "XCHI.PILLAR",
    43: "ARCX.PILLAR",
    15: "MEMX.MEMOIR",
    16: "EPRL.DOM",
    38: "IEXG.TOPS",
    107: "OCEA.MEMOIR",
    **dict.fromkeys(range(20, 38), "OPRA.PILLAR"),
    **dict.fromkeys((39, 40, 41, 42, 59), "DBEQ.BASIC"),
    57: "IFEU.IMPACT",
    84: "IFEU.IMPACT",
    58: "NDEX.IMPACT",
    85: "NDEX.IMPACT",
    97: "IFUS.IMPACT",
    98: "IFUS.IMPACT",
    99: "IFLL.IMPACT",
    100: "IFLL.IMPACT",
    101: "XEUR.EOBI",
    103: "XEUR.EOBI",
    102: "XEEE.EOBI",
    104: "XEEE.EOBI",
    105: "XCBF.PITCH",
    106: "XCBF.PITCH",
}
_AUDITED = "whose matching rules cda-check does not know; it audits GLBX.MDP3 (CME) and XNAS.ITCH (Nasdaq)"
ASK_FOR_MBO = "an audit needs every order, so ask Databento for the mbo schema"


def why_not_publisher(publisher: int) -> str:
    """Returns the message that refuses a publisher whose rules are not known."""
    return f"its publisher is {publisher}{f' ({_OTHERS[publisher]})' if publisher in _OTHERS else ''}, {_AUDITED}"


def why_not_dataset(dataset: str) -> str:
    """Returns the message that refuses a dataset whose rules are not known."""
    return f"its dataset is {dataset}, {_AUDITED}"
