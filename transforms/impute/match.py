from whopays.transforms.impute.pmm import MatchingRule  # OLD NAME

Rule = MatchingRule  # OLD NAME
