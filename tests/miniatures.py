"""Miniatures of the official layouts, with invented households."""

import yaml

EPF = {
    "EPFhogar_2020.csv": """\
ANOENC,NUMERO,NUTS1,DENSIDAD,FACTOR,NMIEMB,REGTEN,SITUACTSP,OCUPA,IMPEXAC
2020,00001,3,1,100,2,2,1,6,2000
2020,00002,5,3,50,1,3,4,6,900
""",
    "EPFmhogar_2020.csv": """\
ANOENC,NUMERO,EDAD,SEXO,SITUACT,ESTUDRED,NACIONA,PAISNACION
2020,1,40,1,2,4,2,3
2020,1,9,6, , ,1,
2020,2,85,6,4,-9,3,3
""",
    "EPFgastos_2020.csv": """\
ANOENC,NUMERO,CODIGO,GASTO,GASTMON,FACTOR
2020,1,0117A,5000,4000,100
2020,1,04210,900000,,100
2020,2,04511,20000,20000,50
""",
}
SILC = {
    "UDB_cCH21H.csv": """\
HB010,HB020,HB030,HY020,HX040,HH021
2021,CH,1,  30000.50,3,1
2021,CH,12,-200,1,3
""",
    "UDB_cCH21D.csv": """\
DB010,DB020,DB030,DB040,DB090,DB100
2021,CH,12,CH02,70,3
2021,CH,1,CH01,30,1
2021,CH,13,CH01, ,1
""",
    "UDB_cCH21R.csv": """\
RB010,RB020,RB030,RB080,RB090
2021,CH,101,1980,1
2021,CH,102,1982,2
2021,CH,103,2007,1
2021,CH,1201,1950,2
""",
    "UDB_cCH21P.csv": """\
PB010,PB020,PB030,PL032,PE041,PB220A,PL051A,PY010G,PY050G
2021,CH,101,1,34,LOC,21,9000,0
2021,CH,102,1,600,OTH,61,0,25000
2021,CH,1201,3, ,EU,61,0,0
""",
}
HBS_2010 = {
    "BE_HBS_hh.csv": """\
COUNTRY,YEAR,HA04,HA10,NUTS1,HA09,HB05,HB051,HB052,HC23,EUR_HH095,EUR_HE00,EUR_HE01,EUR_HE01112,EUR_HE04211,EUR_HE04511,EUR_HE07221
BE,2010,1,120.5,BE2,1,3,0,1,Z6,30000.5,8100,1200,1200,5000,700,1200
BE,2010,2,80,BE3,9,1,0,0,8,15000,900,400,400,0,500,0
""",
    "BE_HBS_hm.csv": """\
COUNTRY,MA04,MB02,MB03_Recoded_5Classes,ME01,MC01,MB011
BE,1,1,45_59,Z1,Z5,10
BE,1,2,15_29,Z4,3,22
BE,1,1,0_14,8,0,22
BE,2,2,60_Inf,3,9,21_22
""",
}
HBS_2015 = {
    name.replace("HBS", "MFR"): text.replace("2010", "2015")
    .replace("01112", "01113")
    .replace("04211", "04210")
    .replace("04511", "04510")
    .replace("BE,1,", "BE,H1,")
    .replace("2015,1,", "2015,H1,")
    .replace("Z", "")
    .replace("_5Classes", "_5YearsClasses")
    .replace("45_59", "45_49")
    .replace("15_29", "15_19")
    .replace("0_14", "10_14")
    .replace("60_Inf", "85_inf")
    for name, text in HBS_2010.items()
}
HBS_2020 = {
    "HBS_HH_BE.csv": HBS_2015["BE_MFR_hh.csv"].replace("2015", "2020").replace("H1,", "1,"),
    "HBS_HM_BE.csv": """\
COUNTRY,MA04,MB02,MB03_Recoded_5Classes,ME01,ME01A,MC01A,MB011
BE,1,1,45_59,,Z1,Z8,10
BE,1,2,15_29,,Z5,Z3,22
BE,1,1,0_14,,Z8,10,22
BE,2,2,60_inf,,Z3,99,21_22
""",
}
EUROMOD_INPUT = {
    "BE_2016_a1.txt": """\
idhh,idperson,dwt,dag,dgn,dcz,deh,les,drgn1,amrtn,yem,yse,yds,kfbcc,xhc,xs01112,xs07221
1,101,120.5,50,1,1,5,1,2,1,0,1800,2500.25,100,300,0.04,0.08
1,102,120.5,19,0,3,3,6,2,1,200,0,0,0,0,0.04,0.08
1,103,120.5,9,1,3,0,6,2,1,0,0,0,0,0,0.04,0.08
2,201,80,70,0,2,1,4,3,3,0,0,1250,0,400,0.1,0
""",
}
EUROMOD_OUTPUT = {
    "be_2024_std.txt": """\
idhh,idperson,dwt,dag,dgn,yds,ils_dispy,x01112,x07221,x01112_na,tva01112
1,101,120.5,50,1,2500.25,2000.5,100,200,150,6
1,102,120.5,19,0,0,600,0,0,0,0
2,201,80,70,0,1250,1300,130,0,195,8
""",
}
TABLE = {
    "survey.csv": """\
household_id,weight,income,persons,children,region,x01121,x04511
007,10.5,24000.25,2,1,North,1200.55,0
08,1250,1500,1,0,South,360,480
""",
}


def write(folder, files, edit=None):
    """Write a miniature's files, and return the path of its household file.

    An `edit` is a part of one file's name, a piece of that file's text, and what replaces it once.
    """
    for name, text in files.items():
        if edit and edit[0] in name:
            _, old, new = edit
            text = text.replace(old, new, 1)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def write_joint_reform(folder):
    """Write a study whose reform raises one income and VAT, and return its keys."""
    baseline = write(folder, EUROMOD_OUTPUT)
    (folder / "reform.txt").write_text(baseline.read_text().replace("1300", "1430"))
    joint = {"incomes": {"path": "reform.txt", "format": "euromod"}, "vat": "10%"}
    study = {
        "disclosure": {"suppress_below": 0},
        "countries": {"BE": {"budget_survey": {"format": "euromod", "path": baseline.name}}},
        "scenarios": {"joint": joint},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return study
