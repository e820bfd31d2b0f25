"""The models and the backtest behind `lmcore.forecast`."""
