"""The tabs. The one called "name" is the `Pane` that the module `name_tab` gives as `TAB`.

Its component is listed in frontend/src/workspace/tabs/index.ts.
"""
