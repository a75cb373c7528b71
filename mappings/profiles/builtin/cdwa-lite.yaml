name: cdwa-lite
zh: CDWA Lite 藝術品描述
en: CDWA Lite
note: A general profile for works of art and material culture. Dublin Core is derived from the CDWA Lite crosswalk.
key: work_id

anchors:
  - &brief {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &shown {visibility: public, for_public: [detail], for_staff: [detail]}

fields:
  - {<<: *brief, id: work_id, zh: 典藏號, en: Work ID, aliases: [id, Accession number], required: true}
  - {<<: *searched, id: work_type, zh: 作品類型, en: Work type, aliases: [Object type], repeatable: true}
  - id: title
    zh: 題名
    en: Title
    required: true
    repeatable: true
    display: {text: "{text}[（{type}）]"}
    fields:
      - {<<: *brief, id: text, zh: 名稱, en: Text, required: true}
      - {<<: *shown, id: type, zh: 類型, en: Type}
      - {<<: *shown, id: language, zh: 語言, en: Language}
  - id: creator
    zh: 創作者
    en: Creator
    repeatable: true
    fields:
      - {<<: *brief, id: name, zh: 姓名, en: Name, required: true, authority: people}
      - {<<: *searched, id: role, zh: 角色, en: Role}
      - {<<: *searched, id: nationality, zh: 國籍, en: Nationality}
      - {<<: *shown, id: dates, zh: 生卒年, en: Dates}
  - id: date
    zh: 創作時間
    en: Date
    display: {text: "{display}[（{earliest}–{latest}）]"}
    fields:
      - {<<: *brief, id: display, zh: 年代, en: Display}
      - {<<: *shown, id: earliest, zh: 最早, en: Earliest, type: integer}
      - {<<: *shown, id: latest, zh: 最晚, en: Latest, type: integer}
  - id: measurement
    zh: 尺寸
    en: Measurements
    repeatable: true
    display: {text: "[{extent} ][{type}：]{value}[{unit}]"}
    fields:
      - {<<: *shown, id: extent, zh: 部位, en: Extent}
      - {<<: *shown, id: type, zh: 類型, en: Type}
      - {<<: *shown, id: value, zh: 數值, en: Value, type: number, required: true}
      - {<<: *shown, id: unit, zh: 單位, en: Unit}
  - {<<: *searched, id: material, zh: 材質, en: Materials, repeatable: true}
  - {<<: *searched, id: technique, zh: 技法, en: Techniques, repeatable: true}
  - {<<: *shown, id: state, zh: 階段, en: State}
  - {<<: *shown, id: edition, zh: 版本, en: Edition}
  - {<<: *searched, id: style, zh: 風格, en: Style, repeatable: true}
  - {<<: *searched, id: culture, zh: 文化, en: Culture, repeatable: true}
  - {<<: *searched, id: place, zh: 創作地點, en: Place of creation, repeatable: true, authority: places}
  - {<<: *searched, id: repository, zh: 典藏單位, en: Repository}
  - {<<: *searched, id: subject, zh: 主題, en: Subject, repeatable: true}
  - {<<: *searched, id: classification, zh: 分類, en: Classification, repeatable: true}
  - {<<: *searched, id: description, zh: 描述, en: Description, type: longtext, repeatable: true}
  - {<<: *searched, id: inscription, zh: 款識, en: Inscriptions, type: longtext, repeatable: true}
  - id: related
    zh: 相關作品
    en: Related work
    repeatable: true
    fields:
      - {<<: *shown, id: type, zh: 關係, en: Relationship}
      - {<<: *searched, id: label, zh: 作品名稱, en: Label}
      - {<<: *shown, id: number, zh: 編號, en: Number, type: link}
  - {<<: *shown, id: rights, zh: 權利, en: Rights}
  - {<<: *shown, id: page, zh: 網址, en: Page, type: url}
  - {<<: *shown, id: image, zh: 圖片網址, en: Image, type: url, repeatable: true}
  - {id: location, zh: 存放位置, en: Storage location}
  - {id: staff_note, zh: 內部備註, en: Staff note, type: longtext}

crosswalks:
  cdwalite:
    type: "{work_type}"
    title: {each: title, text: "{text}", parts: {type: "{type}", lang: "{language}"}}
    creator: {each: creator, text: "{name}", parts: {role: "{role}", nationality: "{nationality}", dates: "{dates}"}}
    measurements: {each: measurement, text: "[{extent} ][{type}：]{value}[{unit}]"}
    measurement: {each: measurement, text: "{value}", parts: {type: "{type}", unit: "{unit}", extent: "{extent}"}}
    materials: ["{material}", "{technique}"]
    material:
      - {text: "{material}", parts: {type: material}}
      - {text: "{technique}", parts: {type: technique}}
    state: "{state}"
    edition: "{edition}"
    style: "{style}"
    culture: "{culture}"
    date: {first: ["{date.display}", "{date.earliest}[–{date.latest}]"]}
    earliest: "{date.earliest}"
    latest: "{date.latest}"
    holder: "{repository}"
    identifier: {text: "{work_id}", parts: {type: accession}}
    place: "{place}"
    subject: "{subject}"
    classification: "{classification}"
    description: "{description}"
    inscription: "{inscription}"
    related: {each: related, first: ["{label}", "{number}"], parts: {type: "{type}", identifier: "{number}"}}
    rights: "{rights}"
    page: "{page}"
    image: "{image}"
