"""A small collection whose painters have an authority file."""

from store.authorities.entries import Authority, AuthorityKind
from store.operations.authority_edits import save_authority

PROFILE = """
name: paintings
key: id
fields:
  - {id: id, zh: 編號, visibility: public}
  - {id: title, zh: 品名, visibility: public, for_public: [keyword, advanced, brief, detail]}
  - {id: painter, zh: 作者, visibility: public, for_public: [keyword, advanced, brief, detail], authority: people}
  - {id: donor, zh: 捐贈者, for_staff: [keyword, advanced, detail], authority: people}
crosswalks:
  oai_dc: {identifier: "{id}", title: "{title}", creator: "{painter}"}
"""
ROWS = [
    {"編號": "1", "品名": "溥心畬儒林山水", "作者": "溥心畬"},
    {"編號": "2", "品名": "花鳥", "作者": "溥儒"},
    {"編號": "3", "品名": "潑墨山水", "作者": "張大千", "捐贈者": "溥儒"},
    {"編號": "4", "品名": "Pines", "作者": "Pu Ru"},
]


def stock(museum):
    museum.publish("art", ROWS, "--profile", museum.write("paintings.yaml", PROFILE))
    return museum


def add_entry(museum, name="溥心畬", *variants, kind=AuthorityKind.PEOPLE, **details):
    entry = Authority(kind, name, variants or ("溥儒", "Pu Ru"), **details)
    with museum.open() as home, home.database.writing() as writing:
        return save_authority(writing, entry)
