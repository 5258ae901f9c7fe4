"""The certificate as a Digital Calibration Certificate (DCC 3.3.0, with D-SI 2.2.1)."""

import re
from collections.abc import Sequence

from gaugemark.reports import conditions, statements
from gaugemark.reports.dcc_elements import D_SI_UNITS, Node, new_certificate, to_xml
from gaugemark.reports.figures import as_typed, printed
from gaugemark.reports.particulars import Report
from gaugemark.reports.results import by_item, item_title, where
from gaugemark.specs.common.limits import in_printed_unit
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result
from gaugemark.words import InputError

SIGNERS = ("approved_by", "checked_by", "calibrated_by")


def digital_certificate(report: Report, is_sealed: bool = False) -> bytes:
    root = new_certificate(report.language)
    data = root.child("administrativeData")
    software = data.child("dccSoftware/software")
    software.words("name", "gaugemark")
    software.value("release", report.record.versions.get("gaugemark") or _blank(report))
    _core_data(data.child("coreData"), report)
    _item(data.child("items/item"), report)
    _laboratory(data.child("calibrationLaboratory"), report, is_sealed)
    _signers(data.child("respPersons"), report)
    customer = [report.given("certificate", key) for key in ("customer", "customer_address")]
    _contact(data.child("customer"), report, *customer)
    _statements(data.child("statements"), report)

    measurements = root.child("measurementResults")
    calibration = measurements.child("measurementResult")
    calibration.words("name", statements.results_title(report))
    _method(calibration.child("usedMethods/usedMethod"), report)
    _standards(calibration, report)
    _environment(calibration, report)
    _results(calibration.child("results"), report, report.record.results)
    if report.issue.as_found:
        before = measurements.child("measurementResult")
        before.words("name", statements.as_found_title(report))
        _results(before.child("results"), report, report.issue.as_found.results, "before_")
    if report.record.beyond:
        further = measurements.child("measurementResult")
        further.words("name", statements.beyond_title(report))
        _results(further.child("results"), report, report.record.beyond)
    return to_xml(root)


def _core_data(core: Node, report: Report) -> None:
    record = report.record
    core.value("countryCodeISO3166_1", _country(report))
    core.value("usedLangCodeISO639_1", report.language)
    core.value("mandatoryLangCodeISO639_1", report.language)
    unnumbered = f"DRAFT-{record.sha256[:12]}"
    core.value("uniqueIdentifier", report.identifier if report.issue.number else unnumbered)
    core.value("receiptDate", report.given("certificate", "received"))
    # The schema needs a date. A draft without one says so among its statements.
    date = report.given("certificate", "date") or record.created[:10]
    core.value("beginPerformanceDate", date)
    core.value("endPerformanceDate", date)
    places = {
        report.given("certificate", "customer_address"): "customer",
        report.laboratory_address: "laboratory",
    }
    core.value("performanceLocation", places.get(report.place, "other"))
    core.value("issueDate", report.given("certificate", "issued"))
    if report.issue.replaces:
        change = core.child("reportAmendedSubstituted")
        change.value("typeOfChange", "substituted")
        change.value("replacedUniqueIdentifier", report.issue.replaces)


def _item(item: Node, report: Report) -> None:
    item.words("name", report.instrument)
    pairs = conditions.in_words(report, "instrument", without=conditions.IDENTITY_KEYS)
    item.words("description", *_lines([*pairs, conditions.appearance(report)]))
    if maker := report.given("instrument", "maker"):
        item.words("manufacturer/name", maker)
    item.value("model", report.given("instrument", "model"))
    serial = report.given("instrument", "serial") or _blank(report)
    _identify(item, "manufacturer", [(report.label("instrument", "serial"), serial)])


def _laboratory(laboratory: Node, report: Report, is_sealed: bool) -> None:
    known = report.record.laboratory
    laboratory.value("calibrationLaboratoryCode", known.accreditation)
    lines = filter(None, [report.laboratory_address, known.contact])
    location = _contact(laboratory.child("contact"), report, report.laboratory, *lines)
    location.value("countryCode", _country(report))
    laboratory.value("cryptElectronicSeal", "true" if is_sealed else None)


def _contact(contact: Node, report: Report, name: str, *address: str) -> Node:
    contact.words("name", name or _blank(report))
    location = contact.child("location")
    location.words("further", *(line or _blank(report) for line in address or [""]))
    return location


def _signers(persons: Node, report: Report) -> None:
    for key in SIGNERS:
        person = persons.child("respPerson")
        person.words("person/name", report.given("certificate", key) or _blank(report))
        is_approver = key == SIGNERS[0]
        if is_approver and (title := report.given("certificate", "approver_title")):
            person.words("description", title)
        person.value("role", report.label("certificate", key))
        person.value("mainSigner", "true" if is_approver else None)


def _statements(holder: Node, report: Report) -> None:
    cautions = statements.cautions(report)
    if not report.given("certificate", "date"):
        cautions.append(report.say("The day of the record stands in for the date of calibration."))
    for name, lines in (
        (report.say("Caution"), cautions),
        (report.say("Replacement"), [statements.replacement(report), *statements.revision(report)]),
        (report.label("certificate", "place"), [report.place]),
        (report.say("Traceability"), [statements.traceability(report)]),
        *statements.comments(report),
        (report.say("Statements"), statements.general(report)),
        (report.say("Record"), [statements.origin(report)]),
    ):
        if any(lines):
            statement = holder.child("statement")
            statement.words("name", name)
            statement.words("declaration", *lines)


def _method(method: Node, report: Report) -> None:
    method.words("name", *report.specification.split("\n"))
    if choices := conditions.method(report):
        method.words("description", *_lines(choices))


def _standards(calibration: Node, report: Report) -> None:
    if not report.standards:
        return
    equipments = calibration.child("measuringEquipments")
    for standard in report.standards:
        pairs = {key: (report.label("standards", key), str(one)) for key, one in standard.items()}
        equipment = equipments.child("measuringEquipment")
        equipment.words("name", standard.get("name") or _blank(report))
        keys = ("range", "accuracy", "issued_by", "valid_until")
        if described := [pairs[key] for key in keys if key in pairs]:
            equipment.words("description", *_lines(described))
        _identify(
            equipment, "other", [pairs[key] for key in ("serial", "certificate") if key in pairs]
        )


def _environment(calibration: Node, report: Report) -> None:
    given = conditions.settings(report, "environment")
    if not given:
        return
    holder = calibration.child("influenceConditions")
    for label, unit, value in given:
        condition = holder.child("influenceCondition")
        condition.words("name", label)
        if unit in D_SI_UNITS:
            condition.child("data").quantity(label, printed(value), unit)
        else:
            condition.words("data/text", f"{printed(value)} {unit}".strip())


def _results(holder: Node, report: Report, results: Sequence[Result], prefix: str = "") -> None:
    for group in by_item(results):
        result = holder.child("result", id=prefix + group[0].item)
        result.words("name", item_title(report, group[0]))
        if group[0].unit == "div":
            note = report.say("In divisions of the scale.")
            result.words("description", note)
        data = result.child("data")
        for one in group:
            _point(data.child("list"), report, one)


def _point(point: Node, report: Report, result: Result) -> None:
    """One list a point: where it is, the result as reported, and its reference limit."""
    seen = shown(report.spec, result)
    if name := where(report, result):
        point.words("name", name)
    if result.worst:
        point.words("description", report.say("The largest in magnitude."))
    if seen.at:
        point.quantity(report.say("Point"), seen.at, "mm")
    label = seen.label.to(report.language)
    quantity = point.quantity(label, seen.value, seen.unit, seen.U, result.k)
    if result.limit is None:
        return
    reference = quantity.child("measurementMetaData/metaData")
    reference.words("name", report.say("Reference limit"))
    reference.words("declaration", seen.reference)
    bounds = reference.child("data")
    for name, bound in (
        (report.say("Lower"), result.limit.low),
        (report.say("Upper"), result.limit.high),
    ):
        if bound is not None:
            text = in_printed_unit(report.spec.item(result.item), as_typed(bound).text)
            bounds.quantity(name, text, seen.unit)


def _identify(holder: Node, issuer: str, pairs: Sequence[tuple[str, str]]) -> None:
    if not pairs:
        return
    identifications = holder.child("identifications")
    for label, value in pairs:
        identification = identifications.child("identification")
        identification.value("issuer", issuer)
        identification.value("value", value)
        identification.words("name", label)


def _lines(pairs: Sequence[conditions.Pair]) -> list[str]:
    return [f"{label}: {printed(value)}" for label, value in pairs]


def _country(report: Report) -> str:
    code = report.record.laboratory.country.strip().upper()
    if not re.fullmatch("[A-Z]{2}", code):
        raise InputError(
            'The laboratory file has country = "{code}". Give its two letters, such as "CN", '
            "and run the job again.",
            code=code,
        )
    return code


def _blank(report: Report) -> str:
    return report.say("(not entered)")
