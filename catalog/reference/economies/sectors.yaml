# The NACE Rev. 2 codes of sectors whose labels are not such codes. All but `sections` are
# model-written approximations: ISIC Rev. 3, which WIOD 2013 and EXIOBASE follow, has no exact match.
sections:
  {A: [1, 3], B: [5, 9], C: [10, 33], D: [35, 35], E: [36, 39], F: [41, 43], G: [45, 47],
   H: [49, 53], I: [55, 56], J: [58, 63], K: [64, 66], L: [68, 68], M: [69, 75], N: [77, 82],
   O: [84, 84], P: [85, 85], Q: [86, 88], R: [90, 93], S: [94, 96], T: [97, 98], U: [99, 99]}

# WIOD's c1, c2 and so on, by the number of sectors in the release.
numbered:
  35: [A, B, 10-12, 13-14, "15", "16", 17-18;58, "19", 20-21, "22", "23", 24-25, 28;33, 26-27, 29-30,
       31-32, 35-36, F, "45", "46", 47;95, I, "49", "50", "51", 52;79, 53;61, K, L,
       62-63;69-78;80-82, O, P, Q, 37-39;59-60;90-94;96, 97-99]
  56: ["01", "02", "03", B, 10-12, 13-15, "16", "17", "18", "19", "20", "21", "22", "23", "24", "25",
       "26", "27", "28", "29", "30", 31-32, "33", D, "36", 37-39, F, "45", "46", "47", "49", "50",
       "51", "52", "53", I, "58", 59-60, "61", 62-63, "64", "65", "66", L, 69-70, "71", "72", "73",
       74-75, N, O, P, Q, R-S, T, U]
# The same 35, as WIOD's accounts label them.
isic3: >-
  atb c 15t16 17t18 19 20 21t22 23 24 25 26 27t28 29 30t33 34t35 36t37 e f 50 51 52 h 60 61 62 63 64
  j 70 71t74 l m n o p

# The 34 industries of the OECD's edition of 2016, by their divisions in ISIC Rev. 3 (model-recalled).
# Its labels may end in letters, as C15T16FOD does.
oecd_isic3:
  {01t05: A, 10t14: B, 15t16: 10-12, 17t19: 13-15, "20": "16", 21t22: 17-18;58, "23": "19",
   "24": 20-21, "25": "22", "26": "23", "27": "24", "28": "25", "29": 28;33, 30t33: "26", "31": "27",
   "34": "29", "35": "30", 36t37: 31-32, 40t41: 35-36, "45": F, 50t52: 45-47;95, "55": I,
   60t63: 49-52;79, "64": 53;61, 65t67: K, "70": L, "71": "77", "72": 62-63, 73t74: 69-75;78;80-82,
   "75": O, "80": P, "85": Q, 90t93: 37-39;59-60;90-94;96, "95": 97-99}

# The OECD's table in 11 sectors.
named:
  agri_min_food: A;B;10-12
  manuf_exfood: 13-33
  utilities: D-E
  construction: F
  trade: G
  transport: H
  accom_ict: I-J
  fin_realestate: K-L
  prof_admin_pubadm: M-O
  edu_health: P-Q
  arts_other: R-U

# EXIOBASE's industries and products, by name in lower case. The first pattern that fits decides.
exiobase:
  - ["^waste water treatment|: waste water", "37"]
  - ["^(incineration|landfill|biogasification|composting) of|for treatment|^re-processing|^recycling|^secondary raw|^manure", "38"]
  - ["electricity", "35.1"]
  - ["^manufacture of gas|(coke oven|furnace|works) gas$|^biogas$|gaseous fuels", "35.2"]
  - ["^steam and hot", "35.3"]
  - ["purif", "36"]
  - ["^(cultivation of )?vegetables", "01.2"]
  - ["^cultivation|^(paddy rice|wheat|cereal grains|oil seeds|sugar cane|plant-based|crops nec)", "01.1"]
  - ["farming$|^(cattle|pigs|poultry)$|^(meat animals|animal products|raw milk|wool, silk)", "01.4"]
  - ["forestry, logging|^charcoal", "02"]
  - ["^fishing, |^fish and other", "03"]
  - ["^mining of coal|^(anthracite|patent fuel|lignite/|bkb/|peat$)|(coking|bituminous) coal", "05"]
  - ["crude petroleum", "06.1"]
  - ["natural gas|regasification|^other hydrocarbons", "06.2"]
  - ["ores\\b", "07"]
  - ["^quarrying of|^stone$|^sand and clay|fertilizer minerals", "08"]
  - ["(processing|products|production) of meat|^meat products", "10.1"]
  - ["fish products$", "10.2"]
  - ["vegetable oils", "10.4"]
  - ["dairy products", "10.5"]
  - ["^processed rice", "10.6"]
  - ["^sugar( refining)?$|food products nec", "10.3;10.7-10.9"]
  - ["^(manufacture of )?beverages$", "11"]
  - ["tobacco products", "12"]
  - ["textiles \\(17", "13"]
  - ["wearing apparel", "14"]
  - ["leather.*\\(19", "15"]
  - ["wood.*\\(20", "16"]
  - ["^pulp$", "17.1"]
  - ["^paper( and paper products)?$", "17.2"]
  - ["recorded media", "18;58"]
  - ["coke oven|^gas coke|^coal tar", "19.1"]
  - ["^petroleum (refinery|coke)|gasoline|kerosene|diesel|fuel oil|^refinery|\\(lpg\\)|^(ethane|naphtha|white spirit|lubricants|bitumen|paraffin|non-specified petr|additives/)|liquid biofuels", "19.2"]
  - ["^plastics, basic|fertiliser$|nuclear fuel", "20.1"]
  - ["^chemicals nec", "20.2-21"]
  - ["rubber and plastic products", "22"]
  - ["glass products", "23.1"]
  - ["ceramic goods", "23.4"]
  - ["bricks, tiles", "23.2-23.3"]
  - ["cement, lime", "23.5-23.6"]
  - ["other non-metallic mineral products", "23.7-23.9"]
  - ["iron and steel|^(precious metals|aluminium|lead, zinc|copper prod|other non-ferrous|casting of|foundry work)", "24"]
  - ["fabricated metal products, ", "25"]
  - ["^renting", "77"]
  - ["machinery and equipment n\\.e\\.c", "27.5;28;33"]
  - ["office machinery", "26.2"]
  - ["electrical machinery", "27.1-27.4;27.9"]
  - ["radio, television", "26.1;26.3-26.4;26.8"]
  - ["medical, precision", "26.5-26.7;32.5"]
  - ["^sale, maintenance", "45"]
  - ["motor vehicles, trailers", "29"]
  - ["other transport equipment \\(", "30"]
  - ["furniture; ", "31;32.1-32.4;32.9"]
  - ["^construction( work)? \\(", F]
  - ["^retail.* (automotive|motor) fuel$", "47.3"]
  - ["^wholesale trade and commission", "46"]
  - ["^retail trade.*except of motor", "47.1-47.2;47.4-47.9;95"]
  - ["^hotels? and restaurant", I]
  - ["via railways|^railway transport", "49.1-49.2"]
  - ["^other land transport", "49.3-49.4"]
  - ["via pipelines", "49.5"]
  - ["^sea and coastal", "50.1-50.2"]
  - ["^inland water transport", "50.3-50.4"]
  - ["^air transport", "51"]
  - ["^supporting and auxiliary transport", "52;79"]
  - ["^post and telecom", "53;61"]
  - ["auxiliary to financial", "66"]
  - ["^financial intermediation", "64"]
  - ["^insurance and pension", "65"]
  - ["^real estate (activities|services)", L]
  - ["^computer and related", "62-63"]
  - ["^research and development", "72"]
  - ["^other business (activities|services)", "69-71;73-74;78;80-82"]
  - ["^public administration and defence", O]
  - ["^education( services)? \\(", P]
  - ["^health and social work", "75;86-88"]
  - ["membership organisation", "94"]
  - ["^recreational, cultural", "59-60;90-93"]
  - ["^other service(s| activities) \\(", "96"]
  - ["^private households with", T]
  - ["^extra-territorial", U]
