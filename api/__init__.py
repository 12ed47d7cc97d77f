"""Who pays when VAT, excises, carbon prices or inflation move consumer prices."""
