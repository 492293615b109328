"""What needs QGIS Desktop: the menu, the explorer and the dialogs' species lists."""
