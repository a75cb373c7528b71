# What the Taipei City Archives' objects, pictures and deeds have alike, beyond the common groups.

anchors:
  - &everywhere {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &advanced {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &shown {visibility: public, for_public: [detail], for_staff: [detail]}

shared:
  title: {<<: *everywhere, zh: 題名, en: Titles or Names, aliases: [名稱, Title], required: true, size: 50}
  work:
    zh: 物件/作品
    en: Object/Work
    aliases: [作品]
    fields:
      - {<<: *shown, id: level, zh: 編目層級, en: Catalogue Level, aliases: [Catalog Level], codes: levels, size: 4,
         help: {zh: 兩件以上共用一個典藏號時選「組件」。, en: Choose 組件 where two or more pieces share the number.}}
      - {<<: *shown, id: quantity, zh: 數量, en: Components/Parts, aliases: [Quantity], size: 100,
         help: {zh: 組件請寫出件數，以及各件是什麼。, en: "For a set, say how many pieces it has and what they are."}}
      - {<<: *everywhere, id: type, zh: 作品類型, en: Type, aliases: [類型, Object/Work Type], size: 20}
  size: {<<: *shown, zh: 尺寸, en: Measurements, size: 20, display: {text: "{size:unit=公分}"},
         help: {zh: 長x寬x高，以公分計，不寫單位，如 82x53。組件可留空。, en: "Length x width x height in centimetres, without the unit, like 82x53. A set needs none."}}
  materials: {<<: *searched, zh: 材質與技術, en: Materials/Techniques, size: 100}
  inscription: {<<: *searched, zh: 題款謄寫或描述, en: Inscription Transcription or Description,
                aliases: [題款/標記, Inscriptions Transcription or Description, Inscriptions/Marks], size: 100}
  appearance: {<<: *searched, zh: 形式外觀, en: Physical Appearance, codes: appearances, size: 100,
               note: "Section 9 has 捲軸 where section 5 and the deed have 捲軸裝, so both are codes."}
  keywords: {<<: *advanced, zh: 關鍵字, en: Subject Matter, aliases: [關鍵詞, Keywords], size: 100,
             help: {zh: 讀者可能拿來查找的詞，以頓號分開。, en: "Words that a reader might search for, with 、 between."}}
  description: {<<: *searched, zh: 描述註, en: Descriptive Note, type: longtext, repeatable: true}

codes:
  levels: [單件, 組件]
  appearances: [捲軸, 捲軸裝, 非捲軸, 裱褙]

maps:
  record_type: {單件: item, 組件: set}

crosswalks:
  oai_dc:
    title: "{title}"
    subject: "{keywords:terms}"
    description: &extent ["編目層級：{work.level}", "數量：{work.quantity}"]
    type: "{work.type}"
    format: ["{size:unit=公分}", "{materials}"]
  cdwalite:
    type: "{work.type}"
    title: {text: "{title}", parts: {type: repository}}
    measurements: "{size:unit=公分}"
    measurement: {text: "{size}", parts: {type: 長×寬×高, unit: 公分}}
    materials: "{materials}"
    material: "{materials:terms}"
    subject: "{keywords:terms}"
    description: *extent
    record_type: "{work.level:record_type}"
