# Millions of people in about 2011, model-recalled and rounded. They only set the levels of employment
# and of wages, and how much each household owns. Regions that are not here share the rest of the
# world's by their value added.
world: 7040
countries:
  {AE: 8.6, AR: 41, AT: 8.4, AU: 22.3, BD: 150, BE: 11, BG: 7.3, BN: 0.4, BR: 197, BY: 9.5, CA: 34.3,
   CH: 7.9, CI: 21, CL: 17.3, CM: 21, CN: 1345, CO: 45.5, CR: 4.6, CY: 0.85, CZ: 10.5, DE: 80.3,
   DK: 5.6, EE: 1.3, EG: 87, ES: 46.7, FI: 5.4, FR: 65.3, GB: 63.3, GR: 11.1, HK: 7.1, HR: 4.3, HU: 10,
   ID: 245, IE: 4.6, IL: 7.8, IN: 1250, IS: 0.32, IT: 59.4, JO: 7.4, JP: 128, KH: 14.5, KR: 50,
   KZ: 16.6, LA: 6.4, LT: 3, LU: 0.52, LV: 2.1, MA: 33, MM: 50, MT: 0.42, MX: 115, MY: 29, NG: 165,
   NL: 16.7, "NO": 5, NZ: 4.4, PE: 29.4, PH: 96, PK: 195, PL: 38.1, PT: 10.6, RO: 20.1, RU: 143,
   SA: 29, SE: 9.4, SG: 5.2, SI: 2.1, SK: 5.4, SN: 13, TH: 68, TN: 10.8, TR: 74, TW: 23.2, UA: 45.7,
   US: 312, VN: 89, ZA: 52}
