"""Loads venue profiles: TOML files of a venue's columns, codes and rule options.

`loading` reads a profile, lays it over any that it extends, and returns a `model.profile.Profile`. It reads each table
through `toml.Section`, which refuses unknown keys and values of the wrong type. The `.toml` files here are the built-in
profiles, which --venue takes by name.

Start at `load` in `loading.py`.
"""
