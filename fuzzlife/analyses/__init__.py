"""Request in, result out. Routes and tasks both call these."""
