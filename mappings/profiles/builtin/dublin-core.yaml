name: dublin-core
zh: 都柏林核心集
en: Dublin Core
note: The fifteen elements, with links and a note for staff. CDWA Lite is derived from the Dublin Core crosswalk.
key: identifier

anchors:
  - &brief {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &many {visibility: public, repeatable: true, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &link {visibility: public, type: url, for_public: [detail], for_staff: [detail]}

fields:
  - {<<: *brief, id: identifier, zh: 識別碼, en: Identifier, aliases: [id, 典藏號, "dc:identifier"], required: true}
  - {<<: *brief, id: title, zh: 題名, en: Title, aliases: [標題, 品名, "dc:title"], required: true, repeatable: true, type: longtext}
  - {<<: *brief, id: creator, zh: 創作者, en: Creator, aliases: [作者, 著作者, "dc:creator"], repeatable: true}
  - {<<: *many, id: subject, zh: 主題, en: Subject, aliases: ["dc:subject"]}
  - {<<: *many, id: description, zh: 描述, en: Description, aliases: [說明, "dc:description"], type: longtext}
  - {<<: *many, id: publisher, zh: 出版者, en: Publisher, aliases: ["dc:publisher"]}
  - {<<: *many, id: contributor, zh: 貢獻者, en: Contributor, aliases: ["dc:contributor"]}
  - {<<: *brief, id: date, zh: 日期, en: Date, aliases: [時代, 年代, "dc:date"], repeatable: true}
  - {<<: *many, id: type, zh: 類型, en: Type, aliases: ["dc:type"]}
  - {<<: *many, id: format, zh: 格式, en: Format, aliases: ["dc:format"]}
  - {<<: *many, id: source, zh: 來源, en: Source, aliases: ["dc:source"]}
  - {<<: *many, id: language, zh: 語言, en: Language, aliases: ["dc:language"]}
  - {<<: *many, id: relation, zh: 關聯, en: Relation, aliases: ["dc:relation"]}
  - {<<: *many, id: coverage, zh: 範圍, en: Coverage, aliases: ["dc:coverage"]}
  - {<<: *many, id: rights, zh: 權利, en: Rights, aliases: [權限, "dc:rights"], type: longtext}
  - {<<: *link, id: page, zh: 網址, en: Page, aliases: [url]}
  - {<<: *link, id: image, zh: 圖片網址, en: Image, repeatable: true}
  - {id: staff_note, zh: 內部備註, en: Staff note, type: longtext}

crosswalks:
  oai_dc:
    title: "{title}"
    creator: "{creator}"
    subject: "{subject}"
    description: "{description}"
    publisher: "{publisher}"
    contributor: "{contributor}"
    date: "{date}"
    type: "{type}"
    format: "{format}"
    identifier: ["{identifier}", "{page}", "{image}"]
    source: "{source}"
    language: "{language}"
    relation: "{relation}"
    coverage: "{coverage}"
    rights: "{rights}"
