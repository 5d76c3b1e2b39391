# Appendix O's paragraphs and table rows, numbered as in npdr-draft, for `semrules rules trace`.
# The labels and notes are a model's, and not the Code's words.
#   parts: lettered parts that count as the paragraph itself
#   names: what a citation may call a table's row, besides its number
#   note:  what the rules do not show. A place that no rule cites must have one, which gives the reason
format: 1
sections:
  - title: Scope and input
    paragraphs:
      "1": {label: Pricing and settlement periods, parts: abc, note: "`--period 5` gives pricing periods."}
      "2": {label: "The three profiles, and the units that have them", parts: abc}
      "3": {label: When acceptances are profiled, note: "Out of scope: the market operator's timetable. `--as-of` reproduces a run at a given time."}
      "4": {label: When the Uninstructed Imbalance profile is made, note: "Out of scope: the market operator's timetable."}
      "5": {label: Profiling comes before a repricing run, note: "Out of scope: the market operator's timetable."}
      "6": {label: Units that are not profiled}
      "7": {label: Who supplies and publishes instructions, note: "Out of scope: duties of the operators."}
      "8": {label: Where the input comes from, note: "Definition: it introduces paragraphs 9 to 13."}
      "9": {label: "Offers, minimum and maximum times, and the FPN", parts: abcdefgh, note: "Input: the offers, units and FPN tables."}
      "10": {label: Registration and technical data, parts: abcdefghijklmnopqrstuvwxyz, note: "Input: the units table. Registered Minimum Output and Fuel Type are read, but no later paragraph gives them a use."}
      "11": {label: Outturn data, parts: abcdef, note: "Input: the outturn table. Outturn Minimum Stable Generation and Outturn Minimum Output are read, but no later paragraph gives them a use."}
      "12": {label: The fields of an instruction, parts: abcdefgh, note: "Input: the columns of the instructions table."}
      "13": {label: Instruction codes}
  - title: "Table 1: instruction codes"
    table: 1
    rows:
      - {label: SYNC, names: [SYNC]}
      - {label: MWOF, names: [MWOF]}
      - {label: DESY, names: [DESY]}
      - {label: GOOP PGEN, names: [PGEN]}
      - {label: GOOP PUMP, names: [PUMP]}
      - {label: GOOP SCT, names: [SCT]}
      - {label: GOOP SCP, names: [SCP]}
      - {label: TRIP, names: [TRIP]}
      - {label: WIND LOCL, names: [LOCL]}
      - {label: WIND LCLO, names: [LCLO]}
      - {label: WIND CURL, names: [CURL]}
      - {label: WIND CRLO, names: [CRLO]}
      - {label: MXON, names: [MXON]}
      - {label: MXOF, names: [MXOF]}
      - {label: FAIL, names: [FAIL]}
  - title: Acceptances and pseudo instructions
    paragraphs:
      "14": {label: Profiles of real instructions, note: "It introduces Table 2, whose rows have the rules."}
      "15": {label: Pseudo instructions, note: "It introduces Table 3, whose rows have the rules."}
      "16": {label: A later instruction forestalls a pseudo instruction}
  - title: "Table 2: the acceptance of each instruction"
    table: 2
    rows:
      - {label: MWOF, names: [MWOF]}
      - {label: GOOP PGEN, names: [PGEN]}
      - {label: MXON, names: [MXON]}
      - {label: MXOF, names: [MXOF]}
      - {label: SYNC, names: [SYNC]}
  - title: "Table 3: pseudo instructions"
    table: 3
    rows:
      - {label: "PSYN, after a SYNC", names: [PSYN]}
      - {label: "PMWO, after a MWOF", names: [PMWO]}
      - {label: "PDES, after a DESY", names: [PDES]}
      - {label: "PPGE, after a PGEN", names: [PPGE]}
      - {label: "PMXN, after a MXON", names: [PMXN]}
      - {label: "PMXF, after a MXOF", names: [PMXF]}
      - {label: "POFF, as the FPN leaves zero", names: [POFF]}
      - {label: "PCOD, at new offers", names: [PCOD]}
      - {label: "PISP, at a period boundary", names: [PISP]}
  - title: Sorting and validation
    paragraphs:
      "17": {label: "Sorting, and the order of the checks"}
      "18": {label: An instruction cancels a pseudo instruction at the same time}
      "19": {label: "The latest issue wins, and then codes go in order"}
      19(a): {label: TRIP's place}
      19(b): {label: PUMP's place}
      19(c): {label: MWOF's place}
      19(d): {label: MXON's place}
      19(e): {label: SYNC's place}
      19(f): {label: GOOP's place}
      19(g): {label: WIND's place}
      19(h): {label: MXOF's place}
      19(i): {label: DESY's place}
      "20": {label: The order of pseudo instructions at one time, parts: abcd}
      "21": {label: The largest of simultaneous MWOFs wins}
      "22": {label: Merging a pair of instructions}
      "23": {label: Validation by Tables 5 to 7}
      "24": {label: A MWOF or DESY ends a maximisation}
      "25": {label: SCP before PUMP}
  - title: "Table 4: pairs at one time"
    table: 4
    rows:
      - {label: "MWOF, SYNC"}
      - {label: "SYNC, MWOF"}
      - {label: "MWOF, DESY"}
      - {label: "DESY, MWOF"}
      - {label: "MWOF, PGEN"}
      - {label: "PGEN, MWOF"}
      - {label: "PUMP, any"}
      - {label: "Any, PUMP"}
      - {label: "CURL, MWOF"}
      - {label: "CRLO, MWOF"}
      - {label: "LOCL, MWOF"}
      - {label: "LCLO, MWOF"}
  - title: "Table 5: one instruction after another"
    table: 5
    rows:
      - {label: SYNC then DESY}
      - {label: SYNC then SYNC}
      - {label: DESY then DESY}
      - {label: TRIP then TRIP}
      - {label: SYNC then FAIL within the hour}
      - {label: SYNC then FAIL after the hour}
      - {label: FAIL then SYNC}
  - title: "Table 6: targets"
    table: 6
    rows:
      - {label: MWOF above Maximum Generation}
      - {label: MWOF in a Restricted Range}
      - {label: SYNC above Maximum Generation}
      - {label: SYNC in a Restricted Range}
      - {label: SYNC at Minimum Stable Generation}
      - {label: SYNC not at Minimum Stable Generation}
      - {label: MWOF between 0 and Minimum Stable Generation}
      - {label: SYNC with no level}
      - {label: DESY with no level}
    footnotes:
      - {label: A SYNC's level is Minimum Stable Generation or more}
      - {label: A DESY's level is zero}
  - title: "Table 7: maximisation"
    table: 7
    rows:
      - {label: MXON starts it}
      - {label: MWOF ends it}
      - {label: MXOF ends it}
  - title: Trajectories and profiles
    paragraphs:
      "26": {label: "The four operating modes, and which day's data applies"}
      "27": {label: Loading up, parts: ab}
      "28": {label: Ramping up, parts: ab}
      "29": {label: Ramping down, parts: ab}
      "30": {label: Deloading, parts: ab}
      "31": {label: The input to each profile, parts: ab}
      "32": {label: Stepping through the instructions, note: "The engine's own geometry: it walks the timeline in order."}
      32(a): {label: Each segment starts where the last ended, note: "The engine's own geometry. Saved state carries the last point from one day to the next."}
      32(b): {label: The starting level with no earlier run}
      32(c): {label: Finding the active instruction, note: "The engine's own geometry: each instruction takes over at its effective time."}
      32(d): {label: Validation by Tables 8 and 9}
      "33": {label: Choosing the mode and warmth}
      "34": {label: Choosing the segment, note: "The engine's own geometry: it takes the rate for the present level from the rows of paragraphs 27 to 30."}
      "35": {label: Dispatch Ramp Up Rate}
      "36": {label: Dispatch Ramp Down Rate}
      "37": {label: Drawing the segment}
      37(a): {label: Pumping}
      37(b): {label: SCT}
      37(c): {label: SCP}
      37(d): {label: TRIP}
      37(e): {label: "Wind, solar and other units that move in steps"}
      37(f): {label: MXON}
      37(g): {label: MXOF}
      "38": {label: Lag Time}
  - title: "Table 8: validation by level"
    table: 8
    rows:
      - {label: "At 0 MW, SYNC with no level"}
      - {label: "At 0 MW, SYNC below Minimum Stable Generation"}
      - {label: "At 0 MW, MWOF to 0"}
      - {label: "At 0 MW, MWOF above 0"}
      - {label: "At 0 MW, DESY"}
      - {label: "Running, SYNC"}
      - {label: "Running, MWOF to 0"}
      - {label: "Running, DESY above 0"}
      - {label: "At 0 MW, TRIP"}
      - {label: PSYN closing to the FPN, names: [PSYN]}
      - {label: PSYN holding, names: [PSYN]}
      - {label: PMWO closing to the FPN, names: [PMWO]}
      - {label: PMWO holding, names: [PMWO]}
      - {label: PDES closing to the FPN, names: [PDES]}
      - {label: PDES holding, names: [PDES]}
      - {label: PMXN closing to the FPN, names: [PMXN]}
      - {label: PMXN holding, names: [PMXN]}
      - {label: PMXF closing to the FPN, names: [PMXF]}
      - {label: PMXF holding, names: [PMXF]}
      - {label: POFF closing to the FPN, names: [POFF]}
      - {label: POFF holding, names: [POFF]}
      - {label: PCOD closing to the FPN, names: [PCOD]}
      - {label: PCOD holding, names: [PCOD]}
      - {label: PISP closing to the FPN, names: [PISP]}
      - {label: PISP holding, names: [PISP]}
  - title: "Table 9: validation by level, for storage"
    table: 9
    rows:
      - {label: "At 0 MW, SYNC"}
      - {label: "At 0 MW, MWOF to 0"}
      - {label: "At 0 MW, DESY"}
      - {label: "At 0 MW, SCP"}
      - {label: "At 0 MW, SCT"}
      - {label: "At 0 MW, PUMP"}
      - {label: "Generating, SYNC"}
      - {label: "Generating, MWOF to 0"}
      - {label: "Generating, PGEN"}
      - {label: "Generating, PUMP"}
      - {label: "Pumping, SYNC"}
      - {label: "Pumping, MWOF to 0"}
      - {label: "Pumping, PUMP"}
      - {label: "Pumping, MWOF above 0"}
      - {label: "At 0 MW, MWOF above 0"}
      - {label: "Pumping, PGEN with a MWOF to 0"}
      - {label: "Pumping, PGEN with a MWOF that has no level"}
      - {label: "Pumping, PGEN with any other MWOF"}
      - {label: "At 0 MW, TRIP"}
      - {label: "Any level, PGEN holding and then closing"}
  - title: Dispatch Quantity
    paragraphs:
      "39": {label: The area under the profile in each period, note: "The area is the engine's own geometry."}
      "40": {label: Storage that is pumping or charging, note: "The engine's own geometry: the area of paragraph 39 applies unchanged, and is negative."}
