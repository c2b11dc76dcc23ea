"""RYTEİE 2019, the Turkish rules that decide whether an existing concrete building is risky."""
