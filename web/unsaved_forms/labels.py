"""The boxes that people type in. What a menu, a tick or a button sent goes back unseen."""

from flask_babel import lazy_gettext

# A box for one of a profile's fields, whose label the profile has.
PROFILE_FIELD_PREFIX = "f."

LABELS = {
    "broader": lazy_gettext("Broader terms"),
    "caption": lazy_gettext("Caption"),
    "code": lazy_gettext("Code"),
    "collection": lazy_gettext("Short name"),
    "default": lazy_gettext("Value if left empty"),
    "delay": lazy_gettext("Seconds between requests"),
    "description": lazy_gettext("Description of the set"),
    "email": lazy_gettext("E-mail"),
    "en": lazy_gettext("Name in English"),
    "full_name": lazy_gettext("Full name"),
    "help_en": lazy_gettext("Help for cataloguers, in English"),
    "help_zh": lazy_gettext("Help for cataloguers, in Chinese"),
    "keys": lazy_gettext("Record numbers"),
    "latitude": lazy_gettext("Latitude"),
    "link": lazy_gettext("Link to"),
    "links": lazy_gettext("Outside links"),
    "longitude": lazy_gettext("Longitude"),
    "name": lazy_gettext("Name"),
    "new_codes": lazy_gettext("New codes, one a line"),
    "new_group": lazy_gettext("New group"),
    "new_name": lazy_gettext("New name"),
    "note": lazy_gettext("Note"),
    "part": lazy_gettext("Belongs to"),
    "prefix": lazy_gettext("Format (metadataPrefix)"),
    "proxy": lazy_gettext("Proxy"),
    "q": lazy_gettext("Keywords"),
    "rules": lazy_gettext("Rules, in YAML"),
    "schedule": lazy_gettext("Schedule"),
    "sets": lazy_gettext("Sets (setSpec)"),
    "short_name": lazy_gettext("Short name"),
    "title": lazy_gettext("Name for readers"),
    "unlink": lazy_gettext("Unlink from"),
    "url": lazy_gettext("OAI-PMH address"),
    "user": lazy_gettext("Account"),
    "valid_from": lazy_gettext("Valid from"),
    "valid_until": lazy_gettext("Valid until"),
    "value": lazy_gettext("Value"),
    "variants": lazy_gettext("Variant names"),
    "years": lazy_gettext("Years"),
    "zh": lazy_gettext("Name in Chinese"),
}
# These are never sent back, but asked for again.
SECRET_LABELS = {
    "again": lazy_gettext("The same again"),
    "password": lazy_gettext("Password"),
    "present": lazy_gettext("Present password"),
    "token": lazy_gettext("Bearer token"),
}
ALL_LABELS = LABELS | SECRET_LABELS


def is_typed(name: str) -> bool:
    return name in LABELS or name.startswith(PROFILE_FIELD_PREFIX)
