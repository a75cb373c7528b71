name: taipei-aggregates
zh: 台北市文獻委員會合集
en: Aggregates, Taipei City Archives
note: From 附件一 of the specification. English labels are the DCCAP names.
include: taipei-common
aggregate: true
key: number
publish_when: {metadata.access: [開放, ""]}

anchors:
  - &everywhere {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &listed {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, brief, detail]}
  - &advanced {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &several {zh: 不只一個時，以頓號分開。, en: Put 、 between several.}
  - &item_types "收藏單元類型：{item_type}"
  - &history {text: "{history}", before: 典藏歷史：}

fields:
  - {<<: *listed, id: type, zh: 類型, en: Type, required: true, default: 合集, size: 4}
  - {<<: *listed, id: number, zh: 合集識別碼, en: Collection Identifier, required: true, unique: true, size: 8,
     formats: ['(99|00)-[0-9]{5}'], hint: "99, a hyphen and five digits, like 99-00001",
     note: "The kind is 99, but the worked example is 00-00001, so 00 is taken too."}
  - {<<: *everywhere, id: title, zh: 合集名稱, en: Title, required: true, size: 50,
     help: {zh: 原本沒有名稱的，請自擬一個。, en: Make one up if it came without.}}
  - {<<: *advanced, id: description, zh: 合集描述, en: Description, aliases: [內容描述], type: longtext, required: true, repeatable: true,
     help: {zh: 合集的由來、大致內容與件數。, en: "How it came about, and roughly what and how much it holds."}}
  - {<<: *advanced, id: language, zh: 語言, en: Language, size: 50, help: *several}
  - {<<: *advanced, id: item_type, zh: 收藏單元類型, en: Item Type, codes: item_types, repeatable: true, size: 80}
  - {<<: *searched, id: rights, zh: 權利, en: Rights, default: 典藏持有及管理單位為台北市文獻會。, size: 50}
  - {<<: *searched, id: history, zh: 典藏歷史, en: Custodial History, type: longtext, repeatable: true,
     help: {zh: 何人於何時捐贈；本會自編的合集，則寫編成的理由。, en: "Who gave it and when, or why the Archives put it together."}}
  - {<<: *advanced, id: subject, zh: 主題, en: Subject, size: 100, help: *several}
  - {<<: *advanced, id: places, zh: 空間涵蓋範圍, en: Spatial Coverage, size: 100, help: *several}
  - {<<: *advanced, id: period, zh: 時間涵蓋範圍, en: Temporal Coverage, size: 100, help: *several,
     note: "It is not a date of making, so neither crosswalk gives it as the date."}
  - {<<: *searched, id: collector, zh: 收集者, en: Collector, authority: people, size: 100,
     help: {zh: 把這些藏品聚在一起的人，未必是捐贈者。, en: "Whoever brought the items together, who may not be the donor."}}
  - {<<: *searched, id: owner, zh: 持有者, en: Owner, default: 台北市文獻會, size: 100,
     help: {zh: 寄存的合集請改填物主。, en: "For a deposit, name its owner instead."}}
  - id: member
    zh: 子集描述
    en: Sub-Collection
    repeatable: true
    fields:
      - {<<: *advanced, id: title, zh: 單元藏品名稱, en: Item Title, size: 50,
         help: {zh: 與該藏品紀錄上的名稱一致。, en: As the item's own record has it.}}
      - {<<: *advanced, id: number, zh: 單元藏品識別碼, en: Item Identifier, size: 8, type: link,
         link: {role: member, to: [taipei-objects, taipei-pictures, taipei-deeds, taipei-genealogies], inverse: {zh: 所屬合集, en: Part of}},
         help: {zh: 該藏品的典藏號，如 02-00035。, en: "The item's number, like 02-00035."}}
  - use: cataloguing
    repeatable: false
    note: It repeats for the holdings, but 附件一 does not mark it so.
  - use: metadata

codes:
  item_types: [文物, 遺物, 書法, 繪畫, 照片, 明信片, 本事, 地圖, 古文書, 家譜]

crosswalks:
  oai_dc:
    title: "{title}"
    creator: "{collector}"
    subject: "{subject:terms}"
    description: ["{description}", *item_types, *history]
    publisher: "{owner}"
    type: "{type}"
    identifier: "{number}"
    language: "{language:terms}"
    relation: {each: member, first: ["{title}[：{number}]", "{number}"]}
    coverage: ["{places:terms}", "{period:terms}"]
    rights: "{rights}"
  cdwalite:
    type: "{type}"
    title: {text: "{title}", parts: {type: repository}}
    creator: {text: "{collector}", parts: {role: 收集者}}
    # A deposit has another owner, but the Archives still keep it.
    holder: 台北市文獻委員會
    identifier: {text: "{number}", parts: {type: accession}}
    subject:
      - "{subject:terms}"
      - {text: "{places:terms}", parts: {type: place}}
      - {text: "{language:terms}", parts: {type: language}}
    description: ["{description}", *item_types, *history, "時間涵蓋範圍：{period}", "持有者：{owner}"]
    related: {each: member, first: ["{title}[：{number}]", "{number}"], parts: {type: larger context for, identifier: "{number}"}}
    rights: "{rights}"
    record_type: collection
