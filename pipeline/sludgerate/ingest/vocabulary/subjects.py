"""Words for what a label, a note or a further column is about.

In English, Greek, German, Russian, French, Spanish and Italian, matched as `words.py` describes.
"""

from sludgerate.ingest.vocabulary.words import pattern

# What experiments differ in.
PLANT = pattern(
    r"<plants?>|<works>|<w?wtp>|<wwtw>|<stp>|<wrrf>|<facility|<site>|sludge (source|origin)|^sludge$|<εελ>"
    r"|<ε\.ε\.λ|εγκατασταση|<μοναδα>|προελευση|kläranlage|<anlage>|очистн|<кос>"
    r"|<edar>|<ptar>|<planta>|depurador|depurator|<impianto"
)
VARIANT = pattern(
    r"<treatment(?! (plant|works))|<condition|<variant|μεταχειρισ|συνθηκ|behandlung|<ansatz|вариант"
    r"|traitement|tratamiento|trattamento"
)
CONTROL = pattern(
    r"<controls?>|<ctrl?>|<ctl>|<blank>|<untreated|<uninhibited|<ref(erence)?>|μαρτυρ|τυφλ|αναφορας|ελεγχου"
    r"|kontroll|referenz|blindprobe|контрол|<temoin|<controle>|<testigo|<blanco>|<controllo|<bianco>"
)
WITHOUT = pattern(
    r"<without>|<w/o>|^no>(?![.\d])|<(no|none|οχι|nein)$|<χωρις>|<ohne>|<без>|<sans>|<sin>|<senza>"
)
INHIBITOR = pattern(
    r"<(cu|zn|ni|cd|cr|pb|hg|ag|atu|nacl|cuso4|cucl2|znso4|zncl2)>|copper|<zinc|nickel|cadmium|chromium"
    r"|silver|thiourea|<phenol|chlorophenol|<(3,5-)?dcp>|cyanide|<salt>|salinit|χαλκ|ψευδαργυρ|νικελι|καδμι"
    r"|χρωμιο|φαινολ|kupfer|<zink|<мед[ьи]>|цинк|<cuivre|<cobre>|<rame>"
)
INHIBITOR_HEADER = pattern(
    r"inhibit|inhibid|inibit|toxicant|<compound|<chemical>|<additive|<metal>|αναστολ|hemmstoff|ингибит"
)
DOSE = pattern(r"<dos(e|es|age|is)>|<δοση|δοσολογ|dosier|<доза")
CARBON = pattern(
    r"acetat|<acetic|<(na|h)ac>|methanol|<meoh>|ethanol|<etoh>|glucos|glycer|propion|sucrose|molasses|<vfas?>"
    r"|οξικ|μεθανολ|αιθανολ|γλυκοζ|γλυκερ|essigsäure|ацетат|метанол|этанол|глюкоз|<m?etanol"
)
CARBON_HEADER = pattern(r"carbon|<c[- ]?source|substrat|ανθρακα|υποστρωμα|kohlenstoff|c-quelle|углерод")
ENDOGENOUS = pattern(r"endogen|ενδογεν|эндоген")
RAW_WATER = pattern(r"<raw (sew|waste|ww|infl|water|sludge|leach)")
PAPERWORK = pattern(
    r"operat(or|eur)|analyst|<user>|<your name|<author|<initials|(measured|analy.ed|prepared|sampled"
    r"|done) by|<page>|serial|<s/n>|<file>|created|export|printed|version|^(mean|average|standard dev)"
    r"|^(start|end|stop)(ed)?>|χειριστ|αναλυτης|σελιδα|bearbeiter|<seite>|оператор|страниц"
)
REMARKS = pattern(
    r"comment|remark|<notes?>|observ|<events?>|σχολι|παρατηρησ|σημειωσ|bemerk|kommentar|примеч|remarque"
    r"|<notas?>"
)

# Parts of one experiment.
REPLICATE = pattern(
    r"<rep(l(icat\w*|ica)?)?s?>|<dup(l\w*)?>|<triplicate|επαναληψ|wiederholung|<wdh>|повтор|<repetici"
    r"|<repetition"
)
CONTINUED = pattern(r"continu(ed|ation)|cont|συνεχεια|fortsetzung|suite|continuaci\w+|продолжение")
CYCLE_PROPER = pattern(r"<cyc(le|>)|<κυκλ|<zykl|<цикл|<ciclo")
STAGE = pattern(
    r"<[ano]ur>|<npr>|<dnr>|<oxic>|<(fill|react|settle|decant|idle)>|<(air|aeration|blowers?) (on|off)>"
)
MEAN = pattern(
    r"<mean>|<av(era)?ge?>|<ave>|<μεσ(ος|η|ο)>|<μ\.? ?ο>|mittel|<mw>|средн|<moy(enne)?>|<media>|<promedio"
)
SPREAD = pattern(r"<s\.?[de]>|<st\.? ?dev|<stabw|<[cr]s?[vd]>|<τ\.α>|±|\+/-")

# In a header, these say how a quantity was measured and not where.
OF_QUANTITY = pattern(
    r"n|as|in|of|eq|l|mg|mgn|ions?|nitrogen|αζωτ\w+|азот\w*|azot[eo]|nitrogeno|c|s|t|s\d\d|ise|online|lab\w*"
    r"|εργαστηρ\w+|grab|exp|experimental|obs|observed|actual|real|time|(un)?corr\w*|comp\w*ted|calibrated"
    r"|calc\w*|final|filtered|(un)?diluted|smp|inst|free|probe|sensor|electrode|αισθητηρ\w+|ηλεκτροδι\w+"
    r"|sonde|wtw|hach|cuvette|photometer|kit|manual|samples?|δειγμα\w*"
)

# Where a probe hangs.
SENSOR = pattern(r"<sensor|<probe|<serial|<device|<tag|<channel|αισθητηρ|<sonde|<kanal|датчик|канал")
INFLUENT = pattern(
    r"<infl(uent|ow)?>|<inf>|<inlet>|<feed>|<incoming|(?<=[^ ] )in$|εισοδ|εισρο|τροφοδοσ|<zulauf|<вход|поступ"
    r"|<entree>|<entrada|<afluente|<affluent|<influente|<ingresso"
)
NOT_THE_WATER = pattern(
    r"<p ?temp|^ta>|<baro|<set>|<panel|<logger|<intern|<int>|<board|<cpu>|<pcb>|<batt|<enclosure|<housing"
    r"|<case>|<electronic|<air>|<t ?air|<amb|<outside|<jacket|<bath>|<fridge|<cjc>|junction|<αερα|δωματι"
    r"|καταγραφικ|<luft|<raum|gehäuse|воздух|<aire>|<aria>"
)
WATER = pattern(
    r"<water|^tw>|<liquid|<liquor|<sludge|<sample|<reactor|<tank|νερο|υγρο|<ιλυ|αντιδραστ|δεξαμεν|<wasser"
    r"|<вод[аы]|<eau>|<agua>|<acqua>"
)
TOTAL = pattern(r"<tot(al|ale)?>|<sum>|<overall|συνολ|<gesamt|<summe|<общ|суммар")

# Further columns.
INITIAL = pattern(r"<initial|<start(ing)?>|<spike|αρχικ|<anfangs|начальн|<ini[cz]ial")
NOX = pattern(r"<no ?x|no2.*no3|no3.*no2|nitr[ai]te ?(\+|and|&|plus|/) ?nitr[ai]te|<to[x]?n>|oxidi[sz]ed")
SOLIDS = pattern(
    r"(<|(?<=g))(ml)?vss>|<mlv>|volatile (suspended )?solids|πτητικ\w+ (αιωρ|στερε)\w+|<otss?>|<ssv(lm)?>"
    r"|<mvs>"
)
MIXED_LIQUOR = pattern(r"<mlss|mixed liquor|αναμ[ιε]\w+ υγρ|<sslm>|<ssta>")
SUSPENDED_SOLIDS = pattern(
    r"<(ml|t)?ss>|suspended solids|<solids>|αιωρουμεν|<στερεα>|<ts(bb)?>|trockensubstanz|feststoff|<mes>"
    r"|<ss(t|lm|ta)>|доза ила|взвешен"
)
FLOW = pattern(
    r"<(in|out)?flow(rate)?>|<q ?(in|inf|zu)?>|παροχη|εισροη|zufluss|zulaufmenge|durchfluss|<débit|<caudal"
    r"|<portata|расход|приток|<m3 ?/ ?(h|d|s)"
)
EFFLUENT = pattern(r"<effl|<eff>|<out(let)?>|εξοδ|εκρο|<ablauf|<выход|<sortie|<salida|<efluente|<uscita")
# Flows and solids that are neither the wastewater's nor the tank's.
SIDE_STREAM = pattern(
    r"<[rw]as>|<return|<recycl|<recirc|<internal|<waste>|<wast(ing|age)|<excess|sludge flow|<bypass|overflow"
    r"|<air|<(bio)?gas|<dos(e|ing)|chemical|polymer|methanol|ανακυκλοφ|περισσ|<αερ|rücklauf|rezirk"
    r"|überschuss|<luft|ricircol|возврат|рецирк|воздух"
)
SETTING = pattern(r"<set ?point|<sp>|<target|<limit|<alarm|<load>|<ratio>|<totali[sz]|<cumul|<soll|уставка")
DILUTION = pattern(r"<dilut(?!ed)|<diluci|<diluiz|<dil>|<df>|αραιωσ|verdünnung|разбавлен|разведен")
SLUDGE = pattern(
    r"sludge|liquor|biomass|inocul|<ras>|<ιλυ|λασπη|βιομαζ|schlamm|<ил[ао]?>|<boues?>|<lodos?>|<fang"
)
SAMPLES = pattern(r"<sampl|filtrat|δειγμα|<proben?>|<проб|échantillon|muestra|campion")
STANDARDS = pattern(
    r"<standards?>|calibra(tion|ci|zi)|προτυπ|βαθμονομ|kalibr|<eich|<patr[oó]n|étalon|taratura|калибр"
)
ABSORBANCE = pattern(
    r"<abs>|<au>|<od ?\d{3}|absorban|absorp|<a ?[2-8]\d\d>|\d ?nm>|<ext>|extin[ck]t|απορροφ|оптическ"
)
QUALITY_FLAG = pattern(r"<q[cfa]?$|^q[cfa]>|<qual(ity)?>|<flags?>")
ANALYSIS_TIME = pattern(
    r"<anal[yi]|<lab>|<laborator|<receiv|<upload|<download|<export|<print|<enter|<insert|<modified|αναλυσ"
    r"|εργαστηρ|анализ"
)
SAMPLING_TIME = pattern(
    r"<sampl|<actual|<real>|πραγματικ|<collect|<taken|δειγματοληψ|<ληψη|probenahme|entnahme|отбор|<prelev"
    r"|<muestreo|<campionam|<preliev"
)
OTHER_QUANTITY = pattern(
    r"<[rsbtfhp]{0,2}cod|<c?bod|<[tdi]oc(eq)?>|<(ml|t|v)?ss(eq)?>|<t ise>|<t[dv]?s>|<svi>|solids"
    r"|<t?k?[np]tot|<tk?n>|<tp>|<po4|phosph|total (n|p)|<tin>|<fn?a>|<alk|<n2o>|<co2>|<ch4>|<h2s>|<so4|sul(f"
    r"|ph)|<(k|cl|na|ca|mg|fe)>(?![ ./]*(l|n|o2|dm3)>)|potass|chlor|sodium|<orp>|redox|<s?p? ?cond|<ec>|<sal"
    r"|turb|<ntu>|<fdom|<bga|<uv|colou?r|<level|<depth|<press|<baro|flow|<q>|<vol|<mass>|<weight|<batt"
    r"|<speed|<rpm>|<stirr|<power|<current|<valve|<rain|<[ao]ur>|<r2>$|<wiper|<resist|<csb>|<bsb>|<dco>"
    r"|<dqo>|<dbo|<mes>|<sst>|<хпк|<бпк|στερε|φωσφ|αλκαλ|αγωγιμ|θολ|σταθμη|παροχη|ογκος|καλιο|χλωρι|leitf"
    r"|<trüb|kalium"
)
