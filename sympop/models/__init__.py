"""The kinds of model. Each method names a quantity and hands over to `analytic`."""
