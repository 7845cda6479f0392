"""A closed form lambdified once, and the kinds of number that it runs on."""
