"""The web page in a browser. It is a package, so that its modules can share one."""
