# Eurostat's codes, for a download that has only its English labels. Each code has a pattern for
# how its label starts, in lower case. The first that fits decides. The labels of the NACE sections
# and of GHG are those of a real download, and the others are model-recalled.
labels:
  unit:
    MIO_EUR: million euro$
    MIO_NAC: million units of national currency$
    KG: kilograms?$
    T: tonnes?$
    THS_T: thousand tonnes$
    MIO_T: million tonnes$
  airpol:
    GHG: greenhouse gases
    CO2_BIO: carbon dioxide from biomass
    CO2: carbon dioxide
    CH4_CO2E: methane \(co2 equivalent
    CH4: methane$
    N2O_CO2E: nitrous oxide \(co2 equivalent
    N2O: nitrous oxide$
    HFC_CO2E: hydrofluorocarbon
    PFC_CO2E: perfluorocarbon
    NF3_SF6_CO2E: nitrogen trifluoride
  geo:
    EU27_2020: european union - 27 countries \(from 2020
    EU28: european union - 28
    DE: germany
    TR: turkey
    XK: kosovo
  nace_r2:
    TOTAL: total - all nace
    TOTAL_HH: all nace activities plus households
    HH: total activities by households
    HH_HEAT: heating/cooling activities by households
    HH_TRA: transport activities by households
    HH_OTH: other activities by households
    A: agriculture, forestry and fishing
    A01: crop and animal production
    A02: forestry and logging
    A03: fishing and aquaculture
    B: mining and quarrying
    C: manufacturing$
    C10-C12: manufacture of food products
    C13-C15: manufacture of textiles
    C16-C18: manufacture of wood, paper
    C16: manufacture of wood and
    C17: manufacture of paper
    C18: printing and reproduction
    C19: manufacture of coke
    C20: manufacture of chemicals
    C21: manufacture of basic pharmaceutical
    C22_C23: manufacture of rubber .* non-metallic
    C22: manufacture of rubber
    C23: manufacture of other non-metallic
    C24_C25: manufacture of basic metals and
    C24: manufacture of basic metals
    C25: manufacture of fabricated metal
    C26: manufacture of computer
    C27: manufacture of electrical
    C28: manufacture of machinery
    C29_C30: manufacture of motor vehicles.* other transport
    C29: manufacture of motor vehicles
    C30: manufacture of other transport
    C31-C33: manufacture of furniture.* repair
    C31_C32: manufacture of furniture
    C33: repair and installation
    D: electricity, gas, steam
    E: water supply; sewerage
    E36: water collection
    E37-E39: sewerage
    F: construction$
    G-U_X_H: services \(except transport
    G: wholesale and retail trade;
    G45: wholesale and retail trade and repair
    G46: wholesale trade
    G47: retail trade
    H: transportation and storage
    H49: land transport
    H50: water transport
    H51: air transport
    H52: warehousing
    H53: postal and courier
    I: accommodation and food
    J: information and communication
    J58-J60: publishing, motion picture
    J58: publishing activities
    J59_J60: motion picture
    J61: telecommunications
    J62_J63: computer programming
    K: financial and insurance
    K64: financial service activities
    K65: insurance, reinsurance
    K66: activities auxiliary to financial
    L: real estate activities$
    L68A: imputed rents
    M: professional, scientific and technical
    M69-M71: legal and accounting.* architectural
    M69_M70: legal and accounting
    M71: architectural and engineering
    M72: scientific research
    M73-M75: advertising and market research;
    M73: advertising and market research
    M74_M75: other professional
    "N": administrative and support service
    N77: rental and leasing
    N78: employment activities
    N79: travel agency
    N80-N82: security and investigation
    O: public administration
    P: education$
    Q: human health and social work
    Q86: human health activities
    Q87_Q88: residential care
    R: arts, entertainment
    R90-R92: creative, arts
    R93: sports activities
    S: other service activities
    S94: activities of membership
    S95: repair of computers
    S96: other personal service
    T: activities of households as employers
    U: activities of extraterritorial

# The currency that MIO_NAC stands for, where it is not the euro (model-recalled). A country that
# has taken the euro lately has its former currency only in downloads from before then.
national_currencies:
  {AL: ALL, BA: BAM, CH: CHF, CZ: CZK, DK: DKK, GB: GBP, HU: HUF, IS: ISK, MK: MKD,
   "NO": NOK, PL: PLN, RO: RON, RS: RSD, SE: SEK, TR: TRY, US: USD}
former_currencies: {BG: BGN, HR: HRK}
