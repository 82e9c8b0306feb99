"""Price, round, close: choosing configurations for bricks that it sees only through oracles."""
