name: taipei-objects
zh: 台北市文獻委員會藏文物、遺物、書法與繪畫
en: Artefacts, archaeological objects, calligraphy and paintings, Taipei City Archives
note: English labels are the CDWA names of section 7.2, where it has one for the field alone.
include: [taipei-works, taipei-common, taipei-common-crosswalks]
key: location.number
publish_when: {metadata.access: [開放, ""]}

anchors:
  - &listed {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}

fields:
  - {use: title, zh: 名稱, aliases: [題名, Title]}
  - use: work
    zh: 作品
    aliases: [物件/作品]
    with: {type: {zh: 類型, aliases: [作品類型, Object/Work Type], codes: types}}
  - id: creation
    zh: 創作
    en: Creation
    repeatable: true
    help: {zh: 組件各件的作者與年代都不同時，每件填一組。, en: Repeat this where the pieces of a set differ in both maker and date.}
    fields:
      - {<<: *listed, id: creator, zh: 創作者描述, en: Creator Description, aliases: [創作者, Creator, Creator-Description], size: 200,
         help: {zh: 同時創作的幾位作者以頓號分開。, en: Put 、 between makers who worked at the same time.}}
      - {<<: *listed, id: date, zh: 創作時間, en: Creation Date, aliases: [時間, Date, Creation-Date], size: 50,
         help: {zh: 朝代、年號等寫法，如「民國 40 年」；西元年填在起、迄。, en: "In words, like 民國 40 年. Western years go in the next two fields."}}
      - {<<: *searched, id: earliest, zh: 起, en: Earliest Date, aliases: [創作時間-起], type: date, size: 20,
         help: {zh: 最早可能的西元年或日期。, en: The earliest Western year or day that it could be.}}
      - {<<: *searched, id: latest, zh: 迄, en: Latest Date, aliases: [創作時間-迄], type: date, size: 20,
         help: {zh: 最晚可能的西元年或日期；年份確定時與「起」相同。, en: The latest that it could be. A known year goes in both.}}
  - use: size
  - use: materials
  - use: keywords
  - use: description
  - use: location
    with:
      shelf: {default: 台北市文獻委員會編纂組,
              note: "8.2 prints this default here for objects, and at 典藏單位 for the other holdings. Objects have it at both."}
  - use: condition
  - use: provenance
  - use: conservation
  - use: exhibition
  - use: rights
  - use: related
  - use: image
  - use: reference
  - use: cataloguing
  - use: metadata

codes:
  types: [文物, 遺物, 書法, 繪畫]

crosswalks:
  oai_dc:
    creator: "{creation.creator}"
    description: "{description}"
    date: ["{creation.date}", "{creation.earliest}", "{creation.latest}"]
  cdwalite:
    display_creator: "{creation.creator}"
    creator: {text: "{creation.creator:names}", parts: {role: 創作者}}
    date: {each: creation, first: ["{date}", "{earliest}[–{latest}]", "{latest}"]}
    # Joined, so that the years of a set span all of its pieces.
    earliest: {join: {each: creation, first: ["{earliest}", "{date}", "{latest}"]}}
    latest: {join: {each: creation, first: ["{latest}", "{date}", "{earliest}"]}}
    description: "{description}"
