"""Telling the encoding of text that does not name it, by which reading looks like a language."""

from __future__ import annotations

import codecs
import re

EXAMPLES = "cp1250 is Central European, cp1251 Cyrillic, cp1253 Greek, gbk Chinese, cp949 Korean"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2000  # words
_WORD = re.compile(r"[A-Za-z]*(?:[^\0-\x7f][A-Za-z]*)+")
_SIGNS = "°º±²³µ×·§½¼¾–—‘’“”„«»…€£©®\xa0´¿¡ª‰•Øø№"
_LONE = "°±²³µ·¼½¾ª¡¿º§×"  # Western signs that seldom touch an accent or each other
_UNWESTERN = re.compile(
    rf"(?!°±|[¼½¾][°º]|±[¼½¾]|[¡¿][ÁÉ])(?:[{_LONE}][{_LONE}À-ÿ]|[À-ÿ][{_LONE}])|"
    rf"[^\0-\x7f{_SIGNS}]{{3}}|[\x80-\x9f¢¤¥¦¨¬¯¶¸¹÷ƒ†‡ˆ˜‹›‚]|[A-Za-z][³¼¾£±][a-z]|"
    rf"^(?![àéèåáóíôÉÀÈÅÖÄÜ]$|[{_SIGNS}]+$|[°º±].$|.[°º]$)[^A-Za-z]+$"
)
# The first bytes of each encoding's everyday characters, and those that are commonest in field notes.
_WIDE = {
    "cp932": (0x81, 0x98, ""),
    "cp949": (
        0xB0,
        0xC8,
        "절리면층단암석반경사주향방위각도번호점지측정조비고토풍화습윤건틈새충전물균열편마강퇴적상하부좌우표구간노두"
        "이다는의에가을를은한있없음기로서수시자대소중심약함됨불연속거칠매끈역동남북산선제일형성질명름치용누태보통양",
    ),
    "gbk": (
        0xB0,
        0xD7,
        "节理裂隙断层面岩石体倾向角走产状编号点测量备注泥土风化湿干燥充填张开闭合粗糙光滑平直花岗砂灰页边坡结构组"
        "的一是不有无在中大小上下左右东南西北高程坐标名称位置水强弱微度长宽间距夹质方解英露头部发育较性类型黏粘渗",
    ),
    "big5": (
        0xA4,
        0xC6,
        "節理裂隙斷層面岩石傾向角走編號點測備註泥土風化濕乾燥填張開粗糙光滑邊坡組的有無中大小上下",
    ),
}


def encoding_of(data: bytes) -> str:
    """The likeliest encoding of some text."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[:2000].count(0) > len(data[:2000]) / 4:
        return "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    if (text := _decoded(data, "cp932")) and _is_japanese(text):
        return "cp932"
    western = "latin-1" if _decoded(data, "cp1252") is None else "cp1252"
    words = _words(data.decode(western))
    odd = [word for word in words if _UNWESTERN.search(word)]
    # One letter, or one among Latin ones, could be of any alphabet.
    if not any(re.search(r"[^\0-\x7f]{2}|[\x80-\x9f]", word) for word in odd):
        return western
    scores = {each: _likeness(_decoded(data, each) or "", each) for each in (*_WIDE, "cp1251")}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > 0.4 else western


def doubt_of(text: str, encoding: str) -> str:
    """What to say of a detected encoding that may be wrong, or ''."""
    if encoding.startswith("utf") or (encoding == "cp932" and _is_japanese(text)):
        return ""
    words = _words(text)
    if encoding in ("cp1252", "latin-1"):
        words = [word for word in words if _UNWESTERN.search(word)]
    sample = ", ".join(word[:20] for word in words[:3])
    return sample and f"does not name its encoding. It is read as {encoding}, which gives {sample}."


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _words(text: str) -> list[str]:
    """The different words that are not plain ASCII."""
    lines = [line for line in text.split("\n") if not line.isascii()][:_SAMPLE]
    return list(dict.fromkeys(word for line in lines for word in _WORD.findall(line[:_SAMPLE])))[:_SAMPLE]


def _is_japanese(text: str) -> bool:
    """Western accents can pass for Shift-JIS, but as rare characters, and not as common ones side by side."""
    leads = [c.encode("cp932")[0] for c in re.findall(r"[^\0-\x7f]", text)[:500]]
    return 2 * sum(lead <= 0x9F for lead in leads) >= len(leads) and bool(re.search(r"[^\0-\x7f]{2}|°", text))


def _likeness(text: str, encoding: str) -> float:
    """From 0 to 1, how much a decoded text looks like the language of its encoding."""
    scores: list[float] = []
    for word in _words(text):
        letters = [c for c in word if not c.isascii() and c not in _SIGNS]
        if encoding == "cp1251":
            is_word = not re.search("[A-Za-z]", word) and (word[1:] == word[1:].lower() or word.isupper())
            scores += [
                is_word * (0.9 if c.lower() in "оеаинтсрвлкмдпу" else 0.6 * c.isalpha()) for c in letters
            ]
            continue
        first, last, commonest = _WIDE[encoding]
        for c in letters:
            code = c.encode(encoding)
            is_everyday = len(code) == 2 and first <= code[0] <= last
            is_everyday &= encoding in ("cp932", "big5") or code[-1] > 0xA0
            scores.append(1 if c in commonest else 0.5 * (is_everyday or not c.isalpha()))
    return sum(scores) / max(len(scores), 1)
