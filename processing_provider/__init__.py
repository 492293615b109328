"""The Processing algorithms. Importing them loads nothing heavier than QGIS itself."""
