"""Write any text so that LaTeX prints it as it is, with no package and with any engine."""

import unicodedata

# Each sign is followed by the name of its macro.
_SIGNS = """
    ≤ leq  ≥ geq  ≠ neq  ≈ approx  ≡ equiv  ∼ sim  ≃ simeq  ≅ cong  ≪ ll  ≫ gg  ∝ propto  ⩽ leq
    ⩾ geq  ≦ leq  ≧ geq  ≺ prec  ≻ succ  ± pm  ∓ mp  × times  ÷ div  · cdot  ⋅ cdot  ∘ circ  ∗ ast
    • bullet  ★ star  ⋆ star  ⊕ oplus  ⊗ otimes  ∞ infty  √ surd  ∑ Sigma  ∏ Pi  ∆ Delta  ∫ int
    ∂ partial  ∇ nabla  ∈ in  ∉ notin  ⊂ subset  ⊃ supset  ⊆ subseteq  ⊇ supseteq  ∪ cup  ∩ cap
    ∅ emptyset  ∖ setminus  ∀ forall  ∃ exists  ¬ neg  ∧ wedge  ∨ vee  ⊥ perp  ∥ parallel  ∣ mid
    → rightarrow  ← leftarrow  ↔ leftrightarrow  ↑ uparrow  ↓ downarrow  ⇒ Rightarrow  ↦ mapsto
    ⇐ Leftarrow  ⇔ Leftrightarrow  ⌊ lfloor  ⌋ rfloor  ⌈ lceil  ⌉ rceil  ⟨ langle  ⟩ rangle  ℓ ell
    † dagger  ‡ ddagger  … ldots  ς varsigma  ϑ vartheta  ϕ phi  ϵ epsilon  ϱ varrho  ϖ varpi
"""
_LETTERS = "ß ss  æ ae  Æ AE  œ oe  Œ OE  ø o  Ø O  ł l  Ł L  ı i  § S  ¶ P  £ pounds"
_TEXT_SIGNS = """
    \\ backslash  ^ asciicircum  ~ asciitilde  < less  > greater  | bar  ° degree  € euro  ¥ yen
    ‰ perthousand  © copyright  ® registered  ¡ exclamdown  ¿ questiondown
"""
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327",
        "`'^~=u.\"rHvdcc",
        strict=True,
    )
)


def _macros(pairs: str, form: str) -> dict[str, str]:
    words = pairs.split()
    return {sign: form % name for sign, name in zip(words[::2], words[1::2], strict=True)}


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return f"$\\{name.title() if letter.isupper() else name}$"


_LATEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{letter: _greek(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),  # these have no macro
    **_macros(_SIGNS, "$\\%s$"),
    **_macros(_LETTERS, "\\%s{}"),
    **_macros(_TEXT_SIGNS, "\\text%s{}"),
    **{"–": "--", "—": "---", "‐": "-", "−": "$-$", "′": "$'$", "⁄": "/", "\n": " "},
    **{'"': "''", "“": "``", "”": "''", "„": ",,", "‘": "`", "’": "'"},
    # At the start of a row, these two would be read as options of the rule above.
    **{"[": "{[}", "*": "{*}"},
}
# What is left, such as Chinese or Cyrillic, needs fonts that only the document can choose. It is
# printed where the engine or a font encoding knows it, and as its code, [U+540D], elsewhere.
CHARACTER_MACRO = (
    r"\providecommand{\noidlechar}[2]{\ifdefined\Umathchar#1\else"
    r"\ifnum\pdfstrcmp{\encodingdefault}{OT1}=0 {[}U+#2]\else"
    r"\ifcsname u8:\detokenize{#1}\endcsname#1\else{[}U+#2]\fi\fi\fi}"
)


def latex_text(text: str) -> str:
    r"""The text with all that is special to LaTeX, or not ASCII, written as macros.

    >>> print(latex_text("Δ ≤ 5% é²"))
    $\Delta$ $\leq$ 5\% \'{e}\textsuperscript{2}
    """
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and (base.isascii() or base in _LATEX) and set(marks) <= set(_ACCENTS):
        text = _character(base)
        for mark in marks:
            text = f"\\{_ACCENTS[mark]}{{{text}}}"
        return text
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        kind = unicodedata.decomposition(character).partition(" ")[0]
        form = {"<super>": "\\textsuperscript{%s}", "<sub>": "\\textsubscript{%s}"}.get(kind, "%s")
        return form % latex_text(plain)
    return f"\\noidlechar{{{character}}}{{{ord(character):04X}}}"
