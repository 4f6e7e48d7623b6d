"""The workspace's Python half, which decides every number and message on the screen.

- `explore.py`: `explore`. `startup.py` makes a `Controller` of its arguments, for any host.
- `controller.py`: performs the browser's actions in order, and publishes what then shows. It talks
  through a `Link` (`link.py`), and `explorer.py` is that link as an anywidget.
- `pane.py`: the base of each part of the screen. These are the tabs in `tabs/`, `model_menu.py`,
  `warning_list.py`, `save_status.py` and `open_dialog/`. The plot's edits go to `gestures.py`.
- `notices.py` words a message for the screen, and `jobs.py` runs long work.

Nothing is imported here, as a host other than a notebook has no need of ipywidgets.
"""
