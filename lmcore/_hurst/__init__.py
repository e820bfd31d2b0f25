"""The classic estimators of the Hurst exponent, and the tests of short memory that go with them."""
