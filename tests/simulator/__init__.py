"""Finds wrong answers by holding cda-check and cda-explain to laws over generated days. Run it with scripts/simulate.

One seed draws a day (days.py) and a dress (dress.py), which is the way that the day is written down and checked. The
truth comes from a plain exchange (exchange.py) that shares no code with the product. tables.py, fix.py and files.py
write the logs, laws.py checks them, and trials.py shrinks a failure. Start reading at laws.py.

The seed also draws a day on an exchange with a lasting bug (bugs.py). audit.py finds its wrong matchings and harm.py
what they cost, and incident_laws.py holds the product to both.
"""
