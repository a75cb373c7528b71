name: taipei-genealogies
zh: 台北市文獻委員會藏家譜
en: Genealogies, Taipei City Archives
note: One record is one genealogy, of however many volumes. English labels are the MARC 21 and CDWA names of section 7.2.
include: [taipei-common, taipei-common-crosswalks]
key: location.number
publish_when: {metadata.access: [開放, ""]}

anchors:
  - &everywhere {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &advanced {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &several {zh: 不只一個時，以頓號分開。, en: Put 、 between several.}
  - &contents {each: contents, first: ["{title}[／{author}]", "{author}"]}
  - &illustrations "內含圖像：{physical.illustrations}"
  - &accompanying "附件：{physical.accompanying}"
  - &binding "裝訂：{binding}"
  - &size "{physical.size:unit=公分}"

fields:
  - id: statement
    zh: 題名與作者資訊
    en: Title Statement
    fields:
      - {<<: *everywhere, id: title, zh: 題名, en: Title, required: true, size: 50,
         help: {zh: 卷數前空一格，副題名前加冒號，並列題名前加等號。, en: "A space goes before the number of juan, a colon before a subtitle, and = before a parallel title."}}
      - {<<: *everywhere, id: compiler, zh: 編著, en: Statement of Responsibility, aliases: [編著者, Compiler], size: 50,
         help: {zh: 照書上所載，朝代加括號。超過三人只寫第一位，加「等」。, en: "As the book has it, with any dynasty in brackets. Of more than three, give the first and 等."},
         note: "A Contributor in Dublin Core, as the footnote of 7.3 asks. CDWA Lite has the compiler as the maker."}
  - {<<: *searched, id: edition, zh: 版本資訊, en: Edition Statement, aliases: [Edition], size: 50}
  - id: imprint
    zh: 出版資訊
    en: Publication
    aliases: [Imprint]
    fields:
      - {<<: *searched, id: place, zh: 出版地, en: Place, authority: places, size: 50,
         help: {zh: 寫到縣市即可；縣、市同名時，市要寫出「市」字。, en: The city or county is enough. Add 市 to a city that shares its name with a county.}}
      - {<<: *searched, id: publisher, zh: 出版者, en: Publisher, size: 50,
         help: {zh: 自行出版的寫「編者」。不致混淆時可用簡稱。, en: Write 編者 if the compiler published it. A short name will do if it is clear.}}
      - {<<: *searched, id: year, zh: 出版年, en: Year, size: 20,
         help: {zh: "只寫年份，如「民58」；西元年後以方括號附民國年，如「2006[民95]」。", en: "The year alone, like 民58 or 2006[民95]."}}
  - {<<: *searched, id: isbn, zh: ISBN, en: ISBN, aliases: [國際標準書號, International Standard Book Number], size: 50}
  - {<<: *searched, id: class_number, zh: 分類號, en: Classification Number, aliases: [Other Classification Number], size: 50,
     help: {zh: 依中國圖書分類法。, en: From the Classification Scheme for Chinese Libraries.}}
  - id: physical
    zh: 實體描述
    en: Physical Description
    fields:
      - {<<: *searched, id: extent, zh: 數量, en: Extent, size: 100, help: {zh: 數字加單位，如「1 冊」。, en: "A number and its unit, like 1 冊."}}
      - {<<: *searched, id: illustrations, zh: 內含圖像, en: Illustrations, size: 50,
         help: {zh: 圖、像、地圖、譜系表等，以逗號分開；摺頁的加「摺」字。, en: "Their kinds, such as portraits, maps and lineage charts, with commas between. 摺 marks a folded one."}}
      - {<<: *searched, id: size, zh: 高廣尺寸, en: Dimensions, size: 50, display: {text: "{size:unit=公分}"},
         help: {zh: 封面的長x寬，以公分計，不寫單位，如 31x21.5。, en: "The cover's length x width in centimetres, without the unit, like 31x21.5."}}
      - {<<: *searched, id: accompanying, zh: 附件, en: Accompanying Material, size: 100}
  - {<<: *searched, id: general_note, zh: 附註, en: General Note, size: 200,
     help: {zh: 手抄本、藏書頁等都記在這裡。, en: "Say here if it is a manuscript, or has a bookplate."}}
  - id: contents
    zh: 內容分析
    en: With Note
    aliases: [Contents]
    repeatable: true
    note: In MARC 501, as 7.2 has it. Left out of Dublin Core, as the footnote of 7.3 asks.
    display: {text: "{title}[／{author}]"}
    fields:
      - {<<: *searched, id: title, zh: 篇名, en: Title, size: 50}
      - {<<: *searched, id: author, zh: 作者, en: Author, size: 50}
  - {<<: *searched, id: language, zh: 語文, en: Language Note, aliases: [Language], size: 10}
  - {<<: *searched, id: binding, zh: 裝訂資訊, en: Binding Information, aliases: [Binding], size: 50}
  - id: terms
    zh: 檢索詞彙
    en: Subject Access
    note: No field here repeats (8.2), so the crosswalks split each at 、. The three kinds of name stay out of Dublin Core (7.3).
    fields:
      - {<<: *searched, id: person, zh: 人名, en: Personal Name, authority: people, size: 50,
         help: {zh: 只寫姓名，不加頭銜或「撰」「編」等字；以頓號分開。, en: "Names alone, with no titles or roles, and 、 between."}}
      - {<<: *searched, id: body, zh: 團體, en: Corporate Name, authority: people, size: 50,
         help: {zh: 用全名；同名的團體在括號內加所在地。, en: The full name. Tell namesakes apart by a place in brackets.}}
      - {<<: *searched, id: meeting, zh: 會議, en: Meeting Name, size: 50,
         help: {zh: 名稱後以括號附屆次、民國年、地點，中間用冒號。, en: "The name, then in brackets its number, year and place, with colons between."}}
      - {<<: *searched, id: period, zh: 年代, en: Chronological Term, authority: periods, size: 50, help: *several}
      - {<<: *searched, id: place, zh: 地名, en: Geographic Name, authority: places, size: 50,
         help: {zh: 鄉鎮前加縣名，外國地名前加國名。, en: "Put the county before a township, and the country before a foreign place."}}
      - {<<: *advanced, id: keywords, zh: 關鍵詞, en: Index Term, aliases: [關鍵字, Keywords], size: 100, help: *several}
  - use: location
  - use: condition
  - use: provenance
    with: {transfer: {open: true, note: "Open, because the example has 贈送."}}
  - use: conservation
  - use: exhibition
  - use: rights
  - use: related
  - use: image
  - use: reference
  - use: cataloguing
  - use: metadata

crosswalks:
  oai_dc:
    title: "{statement.title}"
    subject: ["{class_number}", "{terms.keywords:terms}"]
    description: ["{general_note}", "版本：{edition}", *illustrations, *accompanying, *binding]
    publisher: "{imprint.publisher}"
    contributor: "{statement.compiler}"
    date: "{imprint.year}"
    format: *size
    identifier: "{isbn}"
    language: "{language}"
    coverage: ["{terms.period:terms}", "{terms.place:terms}"]
  cdwalite:
    type: 家譜
    title: {text: "{statement.title}", parts: {type: repository}}
    display_creator: "{statement.compiler}"
    creator:
      - {text: "{statement.compiler:names}", parts: {role: 編著}}
      - {text: "{imprint.publisher}", parts: {role: publisher}}
    measurements: ["{physical.extent}", *size]
    measurement: {text: "{physical.size}", parts: {type: 高×廣, unit: 公分}}
    edition: "{edition}"
    date: "{imprint.year}"
    identifier:
      - {text: "{location.number}", parts: {type: accession}}
      - {text: "{isbn}", parts: {type: ISBN}}
    place: {text: "{imprint.place}", parts: {type: publicationLocation}}
    subject:
      - "{terms.keywords:terms}"
      - {text: "{terms.person:terms}", parts: {type: personalName}}
      - {text: "{terms.body:terms}", parts: {type: corporateName}}
      - {text: "{terms.meeting:terms}", parts: {type: eventName}}
      - {text: "{terms.place:terms}", parts: {type: place}}
      - {text: "{language:terms}", parts: {type: language}}
    description:
      - "{general_note}"
      - {<<: *contents, before: 內容：}
      - "相關年代：{terms.period}"
      - *illustrations
      - *accompanying
      - *binding
      - "分類號：{class_number}"
  marc21:
    "020": "{isbn}"
    "084": "{class_number}"
    "245": {text: "{statement.title}", parts: {ind1: "0", ind2: "0", c: "{statement.compiler}"}}
    "250": "{edition}"
    # A field starts with the first subfield that has a value, so 260 and 300 have a rule for each start.
    "260":
      - {each: imprint, text: "{place}", parts: {b: "{publisher}", c: "{year}"}}
      - {each: imprint, when: {place: ""}, text: "{publisher}", parts: {code: b, c: "{year}"}}
      - {each: imprint, when: {place: "", publisher: ""}, text: "{year}", parts: {code: c}}
    "300":
      - {each: physical, text: "{extent}", parts: {b: "{illustrations}", c: *size, e: "{accompanying}"}}
      - {each: physical, when: {extent: ""}, text: "{illustrations}", parts: {code: b, c: *size, e: "{accompanying}"}}
      - {each: physical, when: {extent: "", illustrations: ""}, text: *size, parts: {code: c, e: "{accompanying}"}}
      - {each: physical, when: {extent: "", illustrations: "", size: ""}, text: "{accompanying}", parts: {code: e}}
    "500": "{general_note}"
    "501": *contents
    "546": "{language}"
    "563": "{binding}"
    "600": {text: "{terms.person:terms}", parts: {ind1: "1", ind2: "4"}}
    "610": {text: "{terms.body:terms}", parts: {ind1: "2", ind2: "4"}}
    "611": {text: "{terms.meeting:terms}", parts: {ind1: "2", ind2: "4"}}
    "648": {text: "{terms.period:terms}", parts: {ind2: "4"}}
    "651": {text: "{terms.place:terms}", parts: {ind2: "4"}}
    "653": "{terms.keywords:terms}"
