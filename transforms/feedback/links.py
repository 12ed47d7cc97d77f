from whopays.transforms.feedback.macro_twin import MacroTwin  # OLD NAME

Links = MacroTwin  # OLD NAME
