"""Pages for people. Each is one HTML file that needs no network.

`templates/` and `static/` hold their markup, styles and scripts. `leaflet/` is the map library
Leaflet 1.9.4, unchanged and with its licence.
"""
