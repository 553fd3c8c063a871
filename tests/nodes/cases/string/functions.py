from casekit import *

TEXTS = ["", "a", "aaaa", " \ta b\r\n", "aéb€c😀d", "xaxbx", "ǅİıß Ωя", "xx x", "abcabc", "\va\xa0", "éé", "Ends"]
KEYS = ["", "a", "aa", "b", "€c", "x", "ß", "x", "bc", "a", "é", "Ends!"]


def texts():
    return string_column(TEXTS)


@case
def constants():
    special = node("InputSpecialCharacters")
    return table(hashed(node("InputString", string="Größe 😀")), hashed(special), hashed(out(special, "Tab")))


@cases(count=[0, 1, 3])
def join(count):
    return table(hashed(node("StringJoin", "→", [node("InputString", string=s) for s in ["a", "", "é"][:count]])))


@case
def join_takes_no_field_or_list():
    return table(hashed(node("StringJoin", "+", [texts(), list_of("a", "b"), node("InputString", string="c")])))


@case
def edit():
    positions = column([0, -1, 1, 2, 4, -3, 3, 9, 2, 1, -2, 1])
    lengths = column([3, 3, 0, -1, 10, 2, 2, 1, 2**31 - 1, 1, 2**31 - 1, 2])
    return table(
        node("StringLength", texts()),
        replaced=hashed(node("ReplaceString", texts(), string_column(KEYS), "aa")),
        sliced=hashed(node("SliceString", texts(), positions, lengths)),
        reversed=hashed(node("ReverseString", texts())),
        **{name: hashed(node("SetStringCase", texts(), name)) for name in menu_items("SetStringCase", "Case")},
    )


@case
def trim():
    flags = [(True, True, True), (False, True, False), (True, False, True), (True, False, False)]
    return table(*(hashed(node("TrimString", texts(), string_column(KEYS), *each)) for each in flags))


@case
def search():
    text, key = string_column([*TEXTS, "aaa"]), string_column([*KEYS, "aa"])
    found = [node("FindInString", text, key, mode) for mode in menu_items("FindInString", "Mode")]
    return table(*found, *(node("MatchString", text, how, key) for how in menu_items("MatchString", "Operation")))


@case
def split():
    pairs = [("a,é,,c,", ","), ("", ","), ("abc", ""), ("aaa", "aa")]
    return shown(*(out(node("SplitString", *pair)) for pair in pairs))


@case
def of_lists():
    words = list_of("one", "two", "three")
    found = node("FindInString", words, list_of("e", "w"))
    return shown(out(node("SliceString", words, node("InputIndex"))), out(found), out(found, "Count"))


@case
def field_to_list():
    return shown(out(node("FieldToList", 3, node("ValueToString", ramp(7.5), 1), list_items=[("STRING", "List")])))


@case
def fields_in_other_nodes():
    return table(
        node("Compare", texts(), string_column(KEYS), data_type="STRING", operation="EQUAL"),
        seeded=node("HashValue", texts(), column(INTS), data_type="STRING"),
        switched=hashed(node("Switch", odd(), texts(), "odd", input_type="STRING")),
        picked=hashed(list_item(list_of("a", "bb", "c"), column(INTS))),
    )


@case
def field_as_a_name():
    return table(named(node("ValueToString", ramp())))


@case
def field_in_repeat():
    grown = repeat(3, lambda iteration, a: node("ReplaceString", a, "a", "ab"), A=texts())
    return table(hashed(grown))
