"""The 20 broad categories of spending (Capéau et al. 2022, Appendix C).

The appendix garbles categories 14 and 15: we read the durables as 0511, 0512, 0531, 0532 and
0551. Tobacco is 022 or 023, depending on the edition of COICOP. "Other" also takes 122 and
money given away, 128 and 129, so that every good but imputed rent has exactly one category.
"""

from collections.abc import Mapping, Sequence

from whopays.catalog.reference.codes import most_specific

CATEGORIES: Mapping[str, Sequence[str]] = {
    "Food and soft drinks": ["01"],
    "Rent": ["041"],
    "Utilities": ["045", "0441", "0442", "0443"],
    "Communication": ["08"],
    "Personal care": ["121"],
    "Insurance": ["125"],
    "Alcohol": ["021"],
    "Tobacco": ["022", "023"],
    "Private transport": ["072"],
    "Education": ["10"],
    "Clothing and personal items": ["03", "123"],
    "Health and care": ["06", "124"],
    "Restaurants": ["111"],
    "Household goods and services": ["05", "043", "044"],
    "Household durables": ["0511", "0512", "0531", "0532", "0551"],
    "Culture and leisure": ["09"],
    "Public transport": ["073"],
    "Vehicles": ["071"],
    "Holidays": ["096", "112"],
    "Other": ["122", "126", "127", "128", "129"],
}
NO_CATEGORY = "No category"


def fuel_category(good: str) -> str:
    """Return the name of a fuel's category under Engel curves, which model each fuel separately."""
    return f"Fuel {good}"


def categorise(goods: Sequence[str], categories: Mapping[str, Sequence[str]]) -> list[str | None]:
    """Return each good's category, which is the one with the most specific code that covers it.

    A good that no category covers gets None.
    """
    category_of_code: dict[str, str | None] = {}
    for category, codes in categories.items():
        for code in codes:
            category_of_code[code] = category
    return [most_specific(category_of_code, good, None) for good in goods]
