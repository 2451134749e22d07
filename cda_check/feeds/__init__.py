"""Audits a venue from its public order-by-order feed: keeps the displayed books, and judges each fill against them."""
