# The model's categories of consumption, model-written. `coicop` has their ECOICOP codes, of which the
# most specific wins. `buys` is a typical European budget at basic prices, in per cent by NACE code,
# with trade margins. It only divides what a table's households buy of a sector among the categories.
housing: {coicop: ["042"], buys: {"68": 12}}
vehicles: {coicop: ["071"], buys: {"29-30": 2.8, "45": 0.9}}
heating: {coicop: ["045"], buys: {"05": 0.05, "06.2": 0.05, "19": 0.5, "35.2-35.3": 1.2, "46-47": 0.15}}
electricity: {coicop: ["0451"], buys: {"35.1": 1.9}}
vehicle_fuel: {coicop: ["0722"], buys: {"19": 1.9, "46-47": 0.5}}
public_transport: {coicop: ["0731", "0732", "0735"], buys: {"49.1-49.3": 1.3}}
appliances: {coicop: ["053"], buys: {"27.5": 0.5, "46-47": 0.35}}
food: {coicop: ["01", "02"], buys: {"01-03": 1.6, "10-12": 8, "46-47": 5.7, "49.4": 0.2}}
clothing: {coicop: ["03"], buys: {"13-15": 2.4, "46-47": 2.2}}
furniture: {coicop: ["05"], buys: {"13": 0.3, "16": 0.1, "20.4": 0.4, "22-23": 0.3, "25": 0.3, "27-28": 0.2, "31": 1, "46-47": 1.9, "97-98": 0.7}}
health: {coicop: ["06"], buys: {"21": 0.8, "32.5": 0.2, "46-47": 0.7, "86": 2.5}}
communication: {coicop: ["08"], buys: {"26.3": 0.2, "53": 0.1, "61": 2.4, "46-47": 0.15}}
recreation: {coicop: ["09", "11"], buys: {"17-18": 0.2, "26": 0.9, "32.1-32.4": 0.5, "46-47": 1.5, "55-56": 8.5, "58-60": 1.5, "75": 0.1, "79": 0.7, "90-93": 2.2}}
financial: {coicop: ["125", "126"], buys: {"64-66": 5.5}}
other: {coicop: ["04", "07", "10", "12"], buys: {"07-09": 0.03, "17": 0.2, "20": 0.7, "22": 0.2, "29": 0.3, "36-39": 1.2, "41-43": 0.6, "45": 1.7, "46-47": 0.9, "49.4-49.5": 0.1, "50-52": 1.3, "68": 5}}
