"""What each variant costs in money and in carbon, and the limits that it must keep."""
