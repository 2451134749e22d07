"""Finds wrong verdicts by holding cda-check to four laws over generated days. Run it with scripts/simulate.

One seed draws a day (days.py) and a dress (dress.py), which is the way that the day is written down and checked. The
truth comes from a plain exchange (exchange.py) that shares no code with the product. tables.py, fix.py and files.py
write the logs, laws.py checks them, and trials.py shrinks a failure. Start reading at laws.py.
"""
