"""The tags of requests and fills that we know by name, grouped by what they mean for matching."""

import re

from cda_check.model import FIELDS, fold


def _named(text: str) -> dict[int, str]:
    return {int(tag): name for name, tag in (each.split("=") for each in text.split())}


# Read in every log that has them.
ESSENTIAL = _named("""
    MsgType=35 MsgSeqNum=34 SenderCompID=49 TargetCompID=56 OnBehalfOfCompID=115 DeliverToCompID=128 SendingTime=52
    PossDupFlag=43 PossResend=97 CopyMsgIndicator=797 ClOrdID=11 OrigClOrdID=41 OrderID=37 ExecID=17 ExecRefID=19
    ExecTransType=20 ExecType=150 OrdStatus=39 Side=54 OrderQty=38 Price=44 OrdType=40 LastQty=32 CumQty=14
    MassCancelRequestType=530
""")
# Read unless they are waived, as are the others in the table of fields.
OPTIONAL = _named("""
    Symbol=55 SymbolSfx=65 SecurityID=48 SecurityIDSource=22 SecurityType=167 MaturityMonthYear=200 MaturityDay=205
    MaturityDate=541 PutOrCall=201 StrikePrice=202 OptAttribute=206 CouponRate=223 SecurityExchange=207 Currency=15
    CFICode=461 Product=460 SecurityGroup=1151 MarketSegmentID=1300 MarketID=1301
    ExpireDate=432 DisplayQty=1138 DisplayMethod=1084 SelfMatchPreventionID=2362 AggressorIndicator=1057
""")
_OF_FIELDS = (field.tag.strip(")").split(" (") for table in FIELDS.values() for field in table.values() if field.tag)
OPTIONAL |= {int(tag): name for name, tag in _OF_FIELDS if int(tag) not in ESSENTIAL}
# These bear on matching, and are not modelled.
UNMODELLED = _named("""
    EffectiveTime=168 MaxShow=210 OrderPercent=516 ExposureDuration=1629 Price2=640 OrderQty2=192 NoLegs=555
    PegOffsetValue=211 PegMoveType=835 PegOffsetType=836 PegLimitType=837 PegRoundDirection=838 PeggedPrice=839
    PegScope=840 PegPriceType=1094
    DiscretionInst=388 DiscretionOffsetValue=389 DiscretionMoveType=841 DiscretionOffsetType=842
    DiscretionLimitType=843 DiscretionRoundDirection=844 DiscretionPrice=845 DiscretionScope=846
    TargetStrategy=847 TargetStrategyParameters=848 ParticipationRate=849 NoStrategyParameters=957
    SecondaryDisplayQty=1082 DisplayWhen=1083 DisplayLowQty=1085 DisplayHighQty=1086 DisplayMinIncr=1087 RefreshQty=1088
    MatchIncrement=1089 MaxPriceLevels=1090 PriceProtectionScope=1092
    TriggerType=1100 TriggerAction=1101 TriggerPrice=1102 TriggerSymbol=1103 TriggerSecurityID=1104
    TriggerPriceType=1107 TriggerPriceTypeScope=1108 TriggerPriceDirection=1109 TriggerNewPrice=1110
    TriggerOrderType=1111 TriggerNewQty=1112 TriggerTradingSessionID=1113 ContingencyType=1385
    MultiLegReportingType=442 NoFills=1362
""")
NO_BEARING = _named("""
    BeginString=8 BodyLength=9 CheckSum=10 SenderSubID=50 TargetSubID=57 SenderLocationID=142 TargetLocationID=143
    OnBehalfOfSubID=116 OnBehalfOfLocationID=144 DeliverToSubID=129 DeliverToLocationID=145 OrigSendingTime=122
    OnBehalfOfSendingTime=370 SecureDataLen=90 SecureData=91 SignatureLength=93 Signature=89 XmlDataLen=212 XmlData=213
    RawDataLength=95 RawData=96
    MessageEncoding=347 LastMsgSeqNumProcessed=369 NoHops=627 HopCompID=628 HopSendingTime=629 HopRefID=630
    ApplVerID=1128 CstmApplVerID=1129 ApplExtID=1156 ApplID=1180 ApplSeqNum=1181
    Text=58 EncodedTextLen=354 EncodedText=355 TransactTime=60 TradeDate=75 OrigOrdModTime=586 HandlInst=21
    SecondaryClOrdID=526 SecondaryOrderID=198 SecondaryExecID=527 ClOrdLinkID=583 TradeID=1003 ComplianceID=376
    AvgPx=6 LeavesQty=151 DayOrderQty=424 DayCumQty=425 DayAvgPx=426 GrossTradeAmt=381 NetMoney=118 LastMkt=30
    LastCapacity=29 WorkingIndicator=636 TrdType=828 MatchType=574 ExecRestatementReason=378
    Commission=12 CommType=13 CommCurrency=479 NoMiscFees=136 MiscFeeAmt=137 MiscFeeCurr=138 MiscFeeType=139
    NoContraBrokers=382 ContraBroker=375 ContraTrader=337 ContraTradeQty=437 ContraTradeTime=438
    NoPartyIDs=453 PartyID=448 PartyIDSource=447 PartyRole=452 PartyRoleQualifier=2376 NoPartySubIDs=802 PartySubID=523
    PartySubIDType=803 ClientID=109 ExecBroker=76 ClearingFirm=439 ClearingAccount=440 AccountType=581 AcctIDSource=660
    NoAllocs=78 AllocAccount=79 AllocQty=80 AllocID=70 Rule80A=47 OrderCapacity=528 OrderRestrictions=529
    CustOrderCapacity=582 CustomerOrFirm=204 PositionEffect=77 CoveredOrUncovered=203 LocateReqd=114 SolicitedFlag=377
    ManualOrderIndicator=1028 CustOrderHandlingInst=1031 SettlCurrency=120 SettlCurrAmt=119 ClearingFeeIndicator=635
    NoTrdRegTimestamps=768 TrdRegTimestamp=769 TrdRegTimestampType=770 GTBookingInst=427
    Issuer=106 SecurityDesc=107 EncodedIssuerLen=348 EncodedIssuer=349 EncodedSecurityDescLen=350
    EncodedSecurityDesc=351 NoSecurityAltID=454 SecurityAltID=455 SecurityAltIDSource=456 ContractMultiplier=231
""")
# What these do to matching depends on the venue, so they count as unknown.
_UP_TO_THE_VENUE = _named("""
    SettlType=63 SettlDate=64 ExDestination=100 TradingSessionID=336 TradingSessionSubID=625 NoTradingSessions=386
    PriceType=423 QtyType=854 LotType=1093 PreTradeAnonymity=1091 QuoteID=117 ListID=66 UnderlyingSymbol=311
    UnderlyingSecurityID=309 NoTargetPartyIDs=1461
""")
NAMES = ESSENTIAL | OPTIONAL | UNMODELLED | NO_BEARING | _UP_TO_THE_VENUE
_FORMER_NAMES = _named("PegDifference=211 DiscretionOffset=389 IDSource=22 LastShares=32 FutSettDate=64")
_BY_NAME = {fold(name): tag for names in (NAMES, _FORMER_NAMES, {211: "PegOffset"}) for tag, name in names.items()}


def label(tag: int) -> str:
    """Returns what reports call a tag, such as "Price (44)" or "tag 9001"."""
    return f"{NAMES[tag]} ({tag})" if tag in NAMES else f"tag {tag}"


def tag_of(name: str) -> int:
    """Returns the tag that goes by this number, name or label, or 0."""
    found = re.fullmatch(r"(?:tag ?)?([0-9]{1,9})|\w+ ?\(([0-9]{1,9})\)", name.strip(), re.IGNORECASE)
    return int(found[1] or found[2]) if found else _BY_NAME.get(fold(name), 0)
