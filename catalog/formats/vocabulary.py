"""The words that the readers know, in all their languages.

`_WORDS` is the one table of them. Each meaning has a line for English, one for Spanish, French,
German, Portuguese and Italian, and one for Chinese, Japanese and Korean. An entry is a regular
expression for the plain form of a word: lower case, without accents, spaces and signs. The names
that Minitab gives its columns in these languages are among them.
"""

import re
import unicodedata
from functools import lru_cache

# The columns of this program's own run sheets. No factor may have a name of OWN_COLUMNS.
STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE = "std_order", "run_order", "block", "replicate"
WHOLE_PLOT = "whole_plot"
RESPONSE = "response"
OWN_COLUMNS = (STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE, RESPONSE)

_WORDS = {
    # Above a column of a run sheet.
    "number": """no nr num number id index
        numero nummer
        号 编号 編號 序号 序號 番号 번호""",
    "order": """(std|standard|run)order runno(instdorder|stdrp)?
        orden(de)?(las?)?(est|estandar|std|corridas?|ejecucion)
        ord(re)?(des?|d)?(std|standard|essais?|execution|passage)
        (std|standard|dlauf|durchlauf|lauf|versuchs)(rfolge?|reihenfolge)
        ordem(de|dos?)?(pad|padrao|ens|ensaios?|execucao|corridas?)
        ord(ine)?(di|delle)?(std|standard|esec|esecuzione|prov[ae])
        (标准|標準|运行|運行|试验|实验|実行|実験)[顺順]?序 (標準|実行|実験)順 (표준|런|실행|실험)순서""",
    "sequence": """order row obs exp
        orden ordre reihenfolge ordem ordine
        [顺順]序 순서""",
    "block": """(random)?(block|blk)s?
        bloques? blocs? bloe?cke blocos? blocco blocchi
        区组 區組 区块 區集 集區 ブロック 블[록럭]""",
    "point type": """cent(er|re)(pt|point) (pt|point)type
        (pt|punto|ponto|point)(centr|central|centrale|aucentre) tipo(de|di)?(pt|punto|ponto)
        type(de)?(pt|point) (ztrl|zentral|mittel)(punkt|pkt) (punkt|pkt)typ
        中心[点點] [点點](类型|類型) (点|ポイント)の?(タイプ|種類) 중[앙심]점 점유형""",
    "replicate": """(replicate|replication|repetition|rep)s?
        replica(?!s) repeticion(es)? wiederholung(en)? replikation repetic(ao|oes) repliche ripetizion[ei]
        重[复複] 仿行 反復 繰り?返し 반복""",
    "trial": """(trial|run|experiment|std)s?
        ensayos? corridas? experimentos? essais? versuch lauf durchlauf ensaios? esperimento
        试验 实验 試驗 實驗 試験 実験 실험 시험 런""",
    "whole plot": """wp wplot (whole|main)(plot|unit)s?
        parcela(principal|completa|grande) grandeparcelle parcelleprincipale (gross|haupt)parzelle
        整区 主区 一次単位 주구""",
    "subplot": """((sub)+|split)(plot|unit)s?
        subparcela sousparcelle (klein|unter)parzelle
        子区 副区 二次単位 세구""",
    "group": """.*plot sp group batch lot day set setup unit session treatment trt combination
        condition test sample case point profile card""",
    "response": """(response|resp|result|outcome|yield|output|measurement)s?
        (respuesta|resultado|reponse|resultat|resposta)s? ergebnis(se)? antwort zielgrosse
        risposta risultat[oi]
        (试验|实验)?结果 結果 响应 応答 特性値 결과 반응""",
    "remarks": """(note|remark|comment|description)s?
        (remarque|commentaire|nota|comentario)s? observaciones observacoes comment[oi]
        (bemerkung|anmerkung|beschreibung)(en)? kommentare? notiz(en)?
        备注 備註 備考 비고""",
    "logbook": """date day timestamp operator initials status done
        fecha datum estado statut
        日期 日付 날짜""",
    # In a row of a run sheet.
    "control": """(untreated|negative|positive)?(control|ctrl)s?(run|group|plot)? baseline ref
        reference blank untreated check ck standard benchmark
        testigo temoin controle kontrolle referenz testemunha controllo referencia riferimento
        (空白)?[对對対]照[组組区群]? 空白 コントロール 대조[군구]?""",
    "total": """(grand|sub)?totals? sums?
        suma somme summe gesamt soma somma totale
        合[计計] 总[计和] 總[計和] 計 합계""",
    "statistic": """[ktm](bar|avg)?([0-9]|i{1,3}|iv)j? i{1,3}j? rj? ss t (grand|overall)?means? averages?
        avg median range delta rank (main)?effects? contrasts? divisor min(imum)? max(imum)? count
        sd st(an)?d(ard)?dev(iation)? stdev var(iance)? best optimum optimal level
        media promedio rango efecto moyenne etendue effet mittel(wert)? spannweite effekt
        amplitude efeito effetto
        [极極]差r? 平?均[值値]?k? 最?优(水平|方案|组合) (因素)?主次(顺序)? 方差 範囲 効果 평균 범위 효과""",
    "failed": """fail(ed|ure)? abort(ed)? crash(ed)? error timeout timedout lost broken? cancell?ed
        invalid skipped notrun oom dnf
        fall(o|ido) abortado echec echoue fehlgeschlagen abgebrochen abbruch falh(a|ou) fallito
        失[败敗] 中止 실패 중단""",
    # Captions in a table of factors.
    "factor": """factors? (hyper)?param(eter)?s? variables?
        factores facteurs? faktor(en)? fator(es)? fattor[ei] paramet(re|ro|ri)s? variave(l|is)
        variabil[ei]
        因[素子] 要因 [参參][数數] 变量 変数 パラメータ 인자 요인 변수""",
    "name": """names?
        noms? nombres? nomes?
        名称? 名前 이름""",
    "level": """level lvl
        nivel niveau stufe livello
        水[平準准] 位级 レベル 수준""",
    "levels": """levels lvls
        niveles niveaux stufen niveis livelli""",
    "values": """values settings options choices categories gridsearch
        valores valeurs werte valori
        取值 値 값""",
    "count": """number num no nr nb n count
        anzahl zahl nombre numero
        [数數] 수""",
    "step": """step increment incr? interval delta spacing stride
        paso pas schritt(weite)? passo
        步长 刻み 간격""",
    "low": """low(er|est)? lo min(imum|imal)? from start lb
        bajo minimo inferior bas unter niedrig von baixo basso
        低 下限 最小[值値]? 낮음 하한 최소""",
    "middle": """mid(dle)? medium cent(er|re|ral)
        medio moyen mitte
        中 中心 중간""",
    "high": """high(er|est)? hi upper max(imum|imal)? to stop end ub
        alto maximo massimo superior haut ober hoch bis
        高 上限 最大[值値]? 높음 상한 최대""",
    "range": """range bounds limits
        rango plage bereich
        范围 範囲 범위""",
    "type": """type kind role scale distribution
        tipo typ
        类型 タイプ 유형""",
    "unit": """units? uom
        unidad(es?)? unites? einheit(en)? unita
        [单單単]位 단위""",
    "symbol": """symbol
        符号 記号""",
    "include": """included? active enabled used?""",
    "changes": """changes? (easeof|difficultyof|difficultyto|factor)changes? difficulty changeability
        hardoreasy hardeasy easyhard
        cambios? changements? anderung(en)?
        更改 変更 변경""",
    # In a cell of a table of factors.
    "hard": """(very)?(hard|difficult)(tochange|tovary)? htc
        dificil(decambiar|demudar|dealterar)? difficile(achanger|amodifier|dacambiare)?
        schwer(zuandern|veranderbar)?
        难(以?改变)? 困難 어려움""",
    "easy": """(very)?easy(tochange|tovary)? etc
        facil(decambiar|demudar|dealterar)? facile(achanger|amodifier|dacambiare)?
        (leicht|einfach)(zuandern|veranderbar)?
        易(改变)? 容易 쉬움""",
    "no": """no? false 0
        nein non nao
        否 いいえ 아니오""",
    "rules": """(constraint|rule|exclusion|condition|restriction)s? forbid(den)? excluded? never
        requires? (disallow|prohibit)(ed)? avoid notallowed impossible unsafe (donot|dont)run
        restriccion(es)? reglas? contraintes? regles? regeln? einschrankung(en)? regras? vincol[oi]
        约束 规则 制約 제약""",
}


def any_of(*meanings: str) -> str:
    """A regular expression for every word that has one of these meanings."""
    return "(?:" + "|".join(word for each in meanings for word in _WORDS[each].split()) + ")"


class Words:
    """A set of words, which `in` finds however they are spelled.

    >>> "Blöcke" in BLOCKS, "Block No." in BLOCKS, "Blockage" in BLOCKS
    (True, True, False)
    """

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern

    def __contains__(self, text: str) -> bool:
        return _matches(self.pattern, text)


# Patterns are compiled when first used, which keeps them out of the time to start.
@lru_cache(maxsize=1 << 16)
def _matches(pattern: str, text: str) -> bool:
    return re.fullmatch(pattern, plain(text)) is not None


def _numbered(*meanings: str) -> str:
    """A pattern for these words with or without "number", as in Block No. and N° de bloc."""
    return f"(?:(?:n|no|numero)(?:de|di|do|d))?{any_of(*meanings)}s?{_NUMBER}?"


_NUMBER = any_of("number")

# Columns that are never factors.
ORDER = Words(any_of("order"))
BLOCKS = Words(_numbered("block"))
REPLICATES = Words(_numbered("replicate"))
CENTRE_MARK = Words(any_of("point type"))
BOOKKEEPING = Words(
    f"{any_of('order', 'point type')}|{_numbered('block', 'replicate')}|(space|build)type"
)
RESPONSES = Words(rf"{any_of('response')}\d*|r\d+[a-z]{{3,}}")
REMARKS = Words(any_of("remarks"))
UNITS = Words(any_of("unit"))

# Columns that are no factors if they hold serial numbers.
TRIAL = Words(f"{_numbered('trial')}|(exp|expt|test|treatment|trt|case|serial|sl|sr|s){_NUMBER}")
WHOLE_PLOTS = Words(_numbered("whole plot"))
SUBPLOTS = Words(_numbered("subplot"))

# Names that factors have too, so they only add to other evidence.
SERIAL = Words(f"|name|unnamed0|{_NUMBER}|{any_of('sequence')}|{TRIAL.pattern}")
GROUP = Words(f"{_numbered('group')}|.+(number|id)|{SERIAL.pattern}")
LETTER = Words(r"(factor|col|column|var)?([a-z]\d*|\d+)")
LOGBOOK = Words(any_of("logbook", "remarks"))
Y = Words(r"y\d*")

# What stands in cells.
CONTROL = Words(rf"{any_of('control')}\d*")
TOTAL = Words(any_of("total"))
SUMMARY = Words(rf"{any_of('total', 'statistic')}\d*")
FAILED = Words(f"(run)?{any_of('failed')}")
# Of the names for a response, those that no factor would have.
RESPONSE_WORDS = Words("(responses?|results?)(variables?)?|outcomes?")
# Names and values that are most often those of a result, though a factor could have them.
SCORES = Words("(defect|reject|error|failure|crack|score|rating)s?|pass(ed|fail)?|ok")
OUTCOMES = Words("pass(ed)?|fail(ed)?|ok|nok|ng|good|bad|(accept|reject)(ed)?")
# What people write at the top of a list of factors.
HEADINGS = Words("date|author|by|title|project|experiment|goal|aim|objective|budget|(max)?runs")
HARD = Words(any_of("hard"))
EASY = Words(any_of("easy"))
NO = Words(any_of("no"))
RULES = Words(rf"{any_of('rules')}\d*")

_CODING_WORDS = frozenset({"coded", "code", "cod", "encoded", "scaled", "norm", "normalized"})
_FORM_WORDS = _CODING_WORDS | {"real", "actual", "uncoded", "natural", "level", "value", "label"}
# No known word is longer, and patterns are not tried on the whole of a long text.
_MAX_NAME_LENGTH = 200


def plain(name: str) -> str:
    """The name in lower case, without accents, spaces and signs.

    >>> plain("Répétition n°")
    'repetitionn'
    """
    apart = unicodedata.normalize("NFKD", name[:_MAX_NAME_LENGTH].casefold())
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", apart)))


def has_asian_word(text: str) -> bool:
    """Whether a text has a known word of two or more Chinese, Japanese or Korean characters."""
    known = (word for line in _WORDS.values() for word in line.split() if not word.isascii())
    return any(len(found[0]) > 1 for word in known for found in re.finditer(word, text))


def words(name: str) -> list[str]:
    """The words of a name, in lower case.

    >>> words("BakeTime_coded (min)")
    ['bake', 'time', 'coded', 'min']
    """
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def says_coded(name: str) -> bool:
    return not _CODING_WORDS.isdisjoint(words(name))


def subject(name: str) -> list[str]:
    """The words of a name, without those that only say how its values are written."""
    return [word for word in words(name) if word not in _FORM_WORDS]
