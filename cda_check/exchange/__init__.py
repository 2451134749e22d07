"""A correct exchange, which turns every kind of instruction into an engine's Buy, Sell and Delete.

`Exchange` takes batches of decoded instructions (`batches.py`) and passes each row to `entry.py`, `updates.py`,
`deletes.py`, `mass_cancel.py` or `auction.py`. An order meets the book in `matching.py`. All of them work on one
`Market`, which holds the orders, the stops and the matching in hand, and keeps an engine (`engines/`) in step. Most
other modules add one feature, such as expiry or hidden orders. A `Listener` hears each event, so nothing here needs to
know what a replay is for. `certify/` can check each of the engine's steps against the three properties.

Start with `exchange.py`, and then read `market.py` and `matching.py`.
"""
