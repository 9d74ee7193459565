"""The words of a heading, and the sense of those that ecologists use."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class Sense(Enum):
    PREY = auto()
    PREDATOR = auto()
    HUNTER = auto()  # an animal that is often the predator, though it may be the prey
    COUNT = auto()
    DENSITY = auto()
    OFFERED = auto()
    START = auto()
    END = auto()
    EATEN = auto()
    DEAD = auto()  # usually eaten, unless another column counts those
    OUTCOME = auto()  # may be a count of the eaten, or a rate, or a share
    ALIVE = auto()
    NOT = auto()
    PART = auto()  # not the whole count, or not an observed one
    SHARE = auto()
    RATE = auto()
    PER = auto()
    PER_AREA = auto()
    TIME = auto()
    PERIOD = auto()  # a length of time, or the number of one
    FEEDING = auto()
    OTHER_TIME = auto()
    TIME_UNIT = auto()
    LENGTH = auto()
    QUANTITY = auto()  # measured, and not counted
    LABEL = auto()
    AREA = auto()
    SPACE_UNIT = auto()
    TRIAL = auto()
    REPLICATES = auto()
    MEAN = auto()
    SE = auto()
    SD = auto()
    SPREAD = auto()  # an SE or an SD
    OTHER_STATISTIC = auto()
    FILLER = auto()
    DIGITS = auto()
    UNKNOWN = auto()


# English first, then Spanish, Portuguese, French, German and Italian, without their accents.
TIME_UNITS = {
    "s": "s sec secs second seconds seg segundos secondes sekunden",
    "min": "min mins minute minutes minutos minuten minuti",
    "h": "h hr hrs hour hours hora horas heure heures stunden",
    "day": "d day days dia dias jour jours tage giorni",
    "week": "wk wks week weeks semanas semaines wochen",
}
_VOCABULARY = {
    Sense.PREY: """prey preys host hosts victim victims resource resources food item items egg eggs
        seed seeds presa presas proie proies beute prede""",
    Sense.PREDATOR: """predator predators pred preds consumer consumers parasitoid parasitoids wasp
        wasps forager foragers grazer grazers enemy enemies searchers hunters predatory depredador
        depredadores predador predadores predateur predateurs rauber raeuber pradatoren
        predatori""",
    Sense.HUNTER: """fish fishes female females male males adult adults crab crabs spider spiders
        beetle beetles bird birds ladybird ladybirds ladybug ladybugs mantids crayfish lobsters
        whelks starfish parasites animals competitors conspecifics amphipods shrimps
        dragonflies damselflies notonectids backswimmers ants bugs lacewings gobies""",
    Sense.COUNT: """n no nos nr nb num numb number numbers count counts cnt qty quantity amount ind
        inds indiv individuals total tot numero nombre anzahl""",
    Sense.DENSITY: """density densities dens den abundance abund concentration conc densidad
        densidade densite dichte densita""",
    Sense.OFFERED: """offered offer supplied supply provided added introduced stocked stocking
        released given presented exposed available placed ofrecidas ofrecidos oferecidas ofertadas
        offertes offerts angeboten offerte""",
    Sense.START: """initial initially init ini start starting started begin beginning before
        original pre inicial iniciales inicio initiale initiales debut anfang iniziale""",
    Sense.END: "end ending final fin finish after post stop finale finales ende",
    Sense.EATEN: """eaten eat ate consumed consumption consum cons killed kill kills attacked
        parasitized parasitised predated depredated preyed captured caught ingested devoured
        consumidas consumidos consumo comidas comidos depredadas predadas mangees manges consommees
        consommes tuees gefressen gefressene mangiate""",
    Sense.DEAD: """dead died death deaths missing lost loss losses gone removed taken captures
        destroyed disappeared muertas muertos mortas mortos mortes morts""",
    Sense.OUTCOME: """mortality mort predation parasitism attacks intake ingestion response fr
        damaged drilled crushed mummies""",
    Sense.ALIVE: """alive live living survivor survivors surviving survived survive surv survival
        remaining remain remains remained remainder rem left leftover recovered retrieved intact
        vivas vivos restantes sobrevivientes sobreviventes vivantes survivants lebend ubrig
        uberlebende""",
    Sense.NOT: "not un non without",
    Sense.PART: """partial partially partly half control controls ctrl background natural expected
        predicted fitted corrected adjusted cumulative cum max maximum other wasted""",
    Sense.SHARE: """percent percentage perc pct pc prop proportion proportional fraction frac share
        ratio probability prob log ln logit sqrt arcsin scaled relative porcentaje proporcion
        pourcentage anteil prozent""",
    Sense.RATE: "rate rates capita daily hourly tasa taux",
    Sense.PER: "per por par pro",
    Sense.TIME: """time times duration dur elapsed exposure runtime tiempo tempo duracion duracao
        temps duree zeit dauer durata""",
    Sense.PERIOD: "period interval nights",
    Sense.FEEDING: "feeding feed foraging forage incubation observation",
    Sense.OTHER_TIME: """handling search searching starvation starved starve fasting fasted hunger
        acclimation acclimatization acclimatisation acclimated latency first date stamp clock
        photoperiod light dark digestion development since julian age old year month""",
    Sense.LENGTH: "length len",
    Sense.QUANTITY: """mass weight wt biomass g mg ug kg gram grams width height depth diameter
        radius volume vol temperature temp celsius ph salinity oxygen humidity energy carbon speed
        distance""",
    Sense.LABEL: """id code name label tag species spp sp taxon type sex stage instar size class
        category identity origin status index""",
    Sense.AREA: "area surface superficie flache",
    Sense.SPACE_UNIT: "m cm mm dm km ha ft l ml ul liter litre liters litres sq square",
    Sense.TRIAL: """trial experiment experimental exp expt assay test run arena tank dish petri cage
        jar vial container bucket beaker aquarium mesocosm microcosm enclosure plot patch leaf disc
        plant well cup replicate rep repl replication treatment trt treat level""",
    Sense.REPLICATES: """replicates reps replications repeats repetitions trials samples sample obs
        observations replicas repeticiones""",
    Sense.MEAN: "mean means average avg ave av media promedio moyenne mittelwert",
    Sense.SE: "se sem stderr sterr serr",
    Sense.SD: "sd std stdev stddev deviation dev",
    Sense.SPREAD: "plusminus error err",
    Sense.OTHER_STATISTIC: "var variance ci cv lower upper median range iqr",
    Sense.FILLER: "of the in at a an by for to and each x observed actual standard de des du",
    Sense.TIME_UNIT: " ".join(TIME_UNITS.values()),
}
SENSES = {word: sense for sense, words in _VOCABULARY.items() for word in words.split()}

_SIGNS = {
    "%": "percent",
    "#": "number",
    "+/-": "plusminus",
    "±": "plusminus",
    "/": "per",
    "°C": "celsius",
}
_PHRASES = {
    r"(standard|std|st) (error|err)( of( the)? mean)?|s e( m)?": "se",
    r"(standard|std|st) (deviation|dev)|s d": "sd",
    r"(sample|samp) size": "replicates",
    r"group size": "predators",
    r"(time|hour) of day|day of \w+": "clock",
    r"hh? (mm|min)( ss| s| sec)?": "h",
    r"(mm|min) (ss|s|sec)": "min",
    r"(second|s) (?=instar|stage)": "",
}
# These are known even when joined to a word that is not, as in snaildensity.
_DISTINCTIVE = """density eaten killed consumed offered supplied remaining alive dead initial start
    final predators predator prey duration hours minutes days time number num mean"""
_LONGEST_WORD = 40
_LONGEST_HEADING = 300  # a longer cell is a note


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """A heading split at case, punctuation and digits, and where known words run together."""
    text = heading[:_LONGEST_HEADING]
    for sign, word in _SIGNS.items():
        text = text.replace(sign, f" {word} ")
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"\b(c?m|m?[lL]|h|hr|d|day|min)\^?[-−][123]\b", r" per \1 ", text)  # as in m-2
    words = []
    for run in re.findall(r"[^\W\d_]+|\d+", text):
        if known := _known_words(run.casefold()):
            words += known
        else:
            for part in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^A-Z]+", run):
                words += _known_words(part.casefold()) or _partly_known(part.casefold())
    sentence = " ".join(words)
    for phrase, word in _PHRASES.items():
        sentence = re.sub(rf"\b(?:{phrase})\b", word, sentence)
    return tuple(sentence.split())


def _known_words(run: str) -> list[str]:
    """The fewest known words that spell `run`, as num and killed spell numkilled; or none."""
    if run in SENSES or len(run) > _LONGEST_WORD:
        return [run]
    if run.endswith("s") and len(run) > 4 and run[:-1] in SENSES:
        return [run[:-1]]
    if with_unit := re.fullmatch("(time|duration)([hd])", run):
        return list(with_unit.groups())
    spellings: dict[int, list[str]] = {0: []}  # of the first so many letters
    for end in range(1, len(run) + 1):
        found = [
            [*words, run[start:end]]
            for start, words in spellings.items()
            if _may_join(run[start:end], first=start == 0, last=end == len(run))
        ]
        if found:
            spellings[end] = min(found, key=len)
    words = spellings.get(len(run), [])
    # Short words spell too much by chance: nose is not no and se.
    return words if any(len(word) > 3 for word in words) else []


def _may_join(word: str, *, first: bool, last: bool) -> bool:
    if len(word) > 1:
        return word in SENSES
    return (first and word in "np") or (last and word == "n")


def _partly_known(run: str) -> list[str]:
    for word in _DISTINCTIVE.split():
        if len(run) >= len(word) + 3:
            if run.endswith(word):
                return [*_partly_known(run.removesuffix(word)), word]
            if run.startswith(word):
                return [word, *_partly_known(run.removeprefix(word))]
    return [run]


def sense_of(word: str) -> Sense:
    if word.isdigit():
        return Sense.DIGITS
    return SENSES.get(word, Sense.UNKNOWN)


def senses_of(heading: str) -> set[Sense]:
    """The senses of a heading's words. What follows "per" makes it a density, a rate or neither."""
    senses = set()
    words = iter(words_of(heading))
    for word in words:
        if sense_of(word) is not Sense.PER:
            senses.add(sense_of(word))
            continue
        divisor = next((sense_of(each) for each in words if not each.isdigit()), Sense.UNKNOWN)
        if divisor in (Sense.SPACE_UNIT, Sense.AREA):
            senses.add(Sense.PER_AREA)
        elif divisor is not Sense.TRIAL:
            senses.add(Sense.RATE)
    return senses - {Sense.FILLER}
