name: taipei-pictures
zh: 台北市文獻委員會藏照片、明信片、本事與地圖
en: Photographs, postcards, programmes and maps, Taipei City Archives
note: English labels are the CDWA names of section 7.2, where it has one for the field alone.
include: [taipei-works, taipei-common, taipei-common-crosswalks]
key: location.number
publish_when: {metadata.access: [開放, ""]}

anchors:
  - &listed {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &event "歷史事件：{context.event}"

fields:
  - use: title
  - use: work
    with: {type: {codes: types, open: true, note: "Open, because the programme's example has 電影本事."}}
  - id: creation
    zh: 創作
    en: Creation
    repeatable: true
    note: 附件三 asks for a role and for two calendars here. The final tables and the examples have neither.
    fields:
      - {<<: *listed, id: creator, zh: 創作者描述, en: Creator Description, aliases: [創作者, Creator, Creator-Description], size: 200}
      - {<<: *listed, id: date, zh: 時間, en: Creation Date, aliases: [創作時間, Date, Creation-Date], size: 50}
  - use: size
  - {use: materials, help: {zh: 照片可一併註明彩色或黑白。, en: "For a photograph, also whether it is in colour."}}
  - use: appearance
  - use: inscription
    zh: 題款/標記
    aliases: [題款謄寫或描述, Inscriptions Transcription or Description, Inscriptions/Marks]
    note: Not in the field table, but the programme's example and 7.3 have it. It is public, as on a deed.
  - use: keywords
  - id: context
    zh: 脈絡
    en: Context
    note: The examples and 7.3 put a level 歷史文化事件 below this one, which the aliases take in.
    fields:
      - {<<: *searched, id: event, zh: 歷史事件名稱, en: Event Identification, size: 100,
         aliases: [事件名稱, 歷史文化事件-事件名稱, 歷史/文化事件-事件名稱]}
      - id: date
        zh: 歷史事件時間
        en: Event Date
        aliases: [事件時間, 歷史文化事件-事件時間, 歷史/文化事件-事件時間]
        note: 7.3 maps it to Coverage in one table and to Date in the other. It is not the date of making, so Coverage.
        fields:
          - {<<: *searched, id: reign, zh: 中曆, en: Reign Date, size: 50, help: {zh: 中國或日本的年號紀年。, en: A Chinese or Japanese reign year.}}
          - id: western
            zh: 西曆
            en: Western Date
            fields:
              - {<<: *searched, id: earliest, zh: 起, en: Earliest Date, type: date, size: 20}
              - {<<: *searched, id: latest, zh: 迄, en: Latest Date, type: date, size: 20}
      - id: place
        zh: 歷史事件地點
        en: Event Place
        aliases: [事件地點, 歷史文化事件-事件地點, 歷史/文化事件-事件地點]
        fields:
          - {<<: *searched, id: old, zh: 古地名, en: Historical Name, authority: places, size: 50}
          - {<<: *searched, id: modern, zh: 今地名, en: Modern Name, authority: places, size: 50}
  - use: description
  - use: related
  - use: image
  - id: person
    zh: 人物/團體權威檔
    en: Person/Corporate Body Authority
    aliases: [人名/團體權威檔]
    repeatable: true
    fields:
      - {<<: *searched, id: name, zh: 人物團體名稱, en: Person/Corporate Body Name, aliases: [人物/團體名稱, 人名團體名稱, 人名/團體名稱],
         authority: people, size: 50}
      - {<<: *searched, id: remarks, zh: 備註, en: Remarks, size: 100}
  - use: location
  - use: condition
  - use: provenance
  - use: conservation
  - use: exhibition
  - use: rights
  - use: reference
  - use: cataloguing
  - use: metadata

codes:
  types: [照片, 寫真帖, 明信片, 地圖, 本事, 其他]

crosswalks:
  oai_dc:
    creator: "{creation.creator}"
    subject: "{person.name}"
    description: ["{description}", "題款：{inscription}", *event]
    date: "{creation.date}"
    format: "{appearance}"
    coverage:
      - "{context.date.reign}"
      - &years {each: context.date.western, first: ["{earliest}[–{latest}]", "{latest}"]}
      - "{context.place.old}"
      - "{context.place.modern}"
  cdwalite:
    display_creator: "{creation.creator}"
    creator: {text: "{creation.creator:names}", parts: {role: 創作者}}
    date: "{creation.date}"
    # Joined, so that the years of a set span all of its pieces.
    earliest: &span {join: "{creation.date}"}
    latest: *span
    subject:
      - {text: "{person.name}", parts: {type: name}}
      - {text: "{context.place.old:terms}", parts: {type: place}}
      - {text: "{context.place.modern:terms}", parts: {type: place}}
    description:
      - "{description}"
      - *event
      - {before: 歷史事件時間：, join: ["{context.date.reign}", *years]}
      - {each: person, text: "人物/團體：[{name}，]{remarks}"}
      - "形式外觀：{appearance}"
    inscription: "{inscription}"
