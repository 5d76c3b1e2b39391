"""One unit's results in one period, with the instructions, rules and sums behind them."""
