name: ihp-rubbings
zh: 中央研究院歷史語言研究所藏青銅器拓片
en: Rubbings of bronzes, Institute of History and Philology, Academia Sinica
note: >-
  Follows the institute's metadata requirements of 2003 (version 0.1).
  A field is public where 6.3 ticks it for the public or a search screen of appendix C shows it; the rest is for staff.
  The keyword, advanced and brief ticks of 6.3 are lost, so they follow appendix C.
  The repeat ticks of 4.2 are lost, so whatever a vessel or a sheet can have several of repeats.
  The stars of 4.2 mostly say which form has a field; a form requires only what identifies and dates its records.
  Section titles such as 書目資料 are no part of the label paths of 5.2, and are accepted as aliases.
key: ["{rubbing_number}", "{book_number.number}-{vessel_number}"]

anchors:
  - &brief {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &keyword {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &shown {visibility: public, for_public: [detail], for_staff: [detail]}
  - &staff {visibility: staff, for_staff: [keyword, detail]}
  - &staff_shown {visibility: staff, for_staff: [detail]}
  - &images_are_open {/digital_file.access: 開放}
  - &photograph
    repeatable: true
    fields:
      - {<<: *shown, id: file, media: file, zh: 圖檔檔名, en: File name, aliases: [照片], size: 15, unique: true}
      - {<<: *shown, id: details, zh: 拍攝資訊, en: Photo information, size: 15}
  - &monochrome {<<: *photograph, id: monochrome, zh: 黑白照片, en: Black & White photo}
  - &colour {<<: *photograph, id: colour, zh: 彩色照片, en: Color photo, aliases: [Colour photo]}
  - &x_ray {<<: *photograph, id: x_ray, zh: X-光片, en: X-ray, aliases: [X光片]}
  - &drawing
    id: drawing
    zh: 線圖
    en: Line drawing
    repeatable: true
    fields:
      - {<<: *shown, id: file, media: file, zh: 繪圖, en: Draw, aliases: [圖檔檔名, 照片], size: 15}
      - {<<: *shown, id: details, zh: 描繪資訊, en: Draw information, size: 15}

  # Rules that more than one crosswalk uses.
  - &period_name "{period:period_names}"
  - &book_cited "《{book}》[，{book_author}][，{published}]"
  - &book_reference
    join: [*book_cited, {each: book_number, text: "[{type} ]{number}"}]
    separator: ，
  - &earlier_reference {each: earlier_record, text: "[{title}][ {volume}]", before: 舊著錄：}
  - &source_cited
    each: source
    join: ["{author}", "{article}", "{journal}", "{publisher}", "{date}", "{pages}"]
    separator: ，
  - &reading_text {each: script.reading, text: "{text}", before: 釋文：}
  - &reading_reference {each: script.reading, join: [*source_cited], before: 釋文出處：}
  - &transcribed {each: script, text: "{transcription}", before: 隸楷定：}
  - &script_described
    each: script
    join: ["位置：{position}", "陰陽文：{relief}", "總字數：{count.total}", "重文數：{count.repeated}",
           "合文數：{count.ligatures}", "行數：{lines}", "備註：{notes}"]
    before: 銘文：
  - &seal_described
    each: seal
    join: ["{transcription}", "印主：{owner}", "位置：{position}", "印記編號：{number}"]
    before: 印章：
  - &colophon_described {each: colophon, join: ["{transcription}", "作者：{author}", "位置：{position}"], before: 題記：}
  - &owner_described {each: past_owner, text: "[{name}][（{dates}）]", before: 舊藏：}
  - &location_described {each: location, join: ["{country}", "{city}", "{place}"], separator: ，, before: 現藏地點：}
  - &shape_described "器形：{shape.description}"
  - &decoration_described "紋飾：{decoration.description}"
  - &technique_described "施作技法：{technique.description}"
  - &measured ["尺寸：{measurement.dimensions}", "容積：{measurement.volume}", "重量：{measurement.weight}",
               "比重：{measurement.gravity}"]
  - &vessel_measured {join: *measured, before: 原器度量：}
  - &vessel "[{category} ]{name.primary}（器號 {vessel_number}[，{period:period_names}]）"
  - &scan_described {each: scan, join: ["掃描方式：{method}", "圖檔編號：{file}"]}
  - &file_named {text: "[{file}][（{details}）]"}
  - &images_named
    join:
      - {<<: *file_named, each: shape_images.monochrome, before: 器形黑白照片：}
      - {<<: *file_named, each: shape_images.colour, before: 器形彩色照片：}
      - {<<: *file_named, each: shape_images.x_ray, before: 器形X光片：}
      - {<<: *file_named, each: shape_images.drawing, before: 器形線圖：}
      - {<<: *file_named, each: decoration_images.monochrome, before: 紋飾黑白照片：}
      - {<<: *file_named, each: decoration_images.colour, before: 紋飾彩色照片：}
      - {<<: *file_named, each: decoration_images.x_ray, before: 紋飾X光片：}
      - {<<: *file_named, each: decoration_images.drawing, before: 紋飾線圖：}
      - {<<: *file_named, each: script_images.monochrome, before: 銘文黑白照片：}
      - {<<: *file_named, each: script_images.colour, before: 銘文彩色照片：}
      - {<<: *file_named, each: script_images.x_ray, before: 銘文X光片：}
  - &main_title {first: ["{name.primary}", "{name.alternative}", "{category} {vessel_number}"]}
  - &both_forms_dc
    title: [*main_title, "{name.alternative}"]
    date: *period_name
    language: "{language}"
    rights: "數位圖檔：{digital_file.access}"
  - &both_forms_cdwa
    title:
      - {<<: *main_title, parts: {type: 主要器名}}
      - {text: "{name.alternative}", parts: {type: 異名}}
    date: *period_name
    earliest: *period_name
    latest: *period_name
    style: *period_name
    subject:
      - {text: "{decoration.description:terms}", parts: {type: 紋飾}}
      - {text: "{language}", parts: {type: language}}
    inscription: [*transcribed, *reading_text, *script_described, *seal_described, *colophon_described]
    rights: "數位圖檔：{digital_file.access}"
  - &related_book {<<: *book_reference, parts: {type: 著錄於}}
  - &related_earlier {<<: *earlier_reference, parts: {type: 著錄於}}
  - &related_reading {<<: *reading_reference, parts: {type: 參考文獻}}
  - &related_scan {<<: *scan_described, parts: {type: 影像}}
  - &related_images {<<: *images_named, parts: {type: 影像}}

fields:
  # 管理：書目資料
  - {<<: *brief, id: book, zh: 書名, en: Book, aliases: [書目資料-書名, 書目-書名, 基本資料-書名, 書目名稱], size: 20, required: true,
     codes: books, open: true,
     note: "Open, as 6.1 cites a book that is not listed; not unique, as a book holds many records."}
  - {<<: *keyword, id: book_author, zh: 作者/編者, en: Author, aliases: [書目資料-作者/編者], size: 20,
     note: "6.3 has no tick at all here; public, as a part of the book's citation."}
  - id: book_number
    zh: 書籍登錄號
    en: Book Accession Number
    aliases: [登錄號, 書目資料-書籍登錄號, 書目資料-登錄號]
    display: {text: "[{type} ]{number}"}
    fields:
      - {<<: *shown, id: type, zh: 登錄類別, en: Type, aliases: [Accession Number-Type], size: 20, codes: book_number_types,
         open: true, formats: ['[傅傳]圖登錄號', '(?i)ISBN'], hint: 傅圖登錄號 or ISBN,
         note: "傳圖 is a slip for 傅圖, the Fu Ssu-nien Library; the formats take both and nothing else."}
      - {<<: *keyword, id: number, zh: 號碼, en: Number, size: 30, required: true,
         aliases: [書籍登錄號, 登錄號, 書目資料-書籍登錄號, 書目資料-登錄號, 書目-登錄號, Accession Number-Number],
         formats: ['\d+(-\d+)*(-?[Xx])?'], hint: "the library's number or an ISBN, like 187730 or 957-571-610-1",
         note: "Not unique, as a book holds many records; with 器號 it is the key of a record that is not a rubbing."}
  - {<<: *shown, id: published, zh: 出版年月, en: Date, aliases: [書目資料-出版年月, 書目-出版年月], size: 10,
     help: {zh: 這本書出版的年與月，如 2002.09。, en: "The year and month in which the book appeared, like 2002.09."}}
  - {<<: *staff, id: book_notes, zh: 備註, en: Notes, aliases: [書目資料-備註], size: 20, note: "Its ticks in 6.3 are lost, so it is for staff."}

  # 管理：物件資料
  - {<<: *shown, id: category, zh: 類別, en: Type, aliases: [物件資料-類別, 基本資料-類別], size: 6, required: true, fixed: 青銅器}
  - {<<: *brief, id: vessel_number, zh: 器號, en: Object Number, size: 5, required: true,
     aliases: [識別號, 識別號碼, 器物識別碼, 物件資料-器號, 物件資料-識別號碼, 基本資料-識別號, 基本資料-識別號碼],
     digits: 5, formats: ['\d{5}'], hint: "a number of up to five digits, like 00281",
     help: {zh: 器物在《殷周金文集成》中的編號，前面的 0 可以省略。, en: "The vessel's number in Yin Zhou jinwen jicheng. Leading zeros may be left out."},
     note: "Not unique: appendix A2-1.2 has two rubbings of 00031."}
  - {<<: *brief, id: rubbing_number, zh: 登錄號(拓片), en: Accession Number, size: 15,
     aliases: [拓片登錄號, 登錄號(器物/拓片), 物件資料-登錄號(拓片), 物件資料-登錄號(器物/拓片), 基本資料-拓片登錄號, 基本資料-登錄號],
     formats: ['[A-Z]{3}\d{5,6}-\d{4}', '\d{2}\.\d{4}'],
     hint: "three capitals, five or six digits, a hyphen and four digits, like FSN00385-0001, or like 01.0001",
     help: {zh: 填了就是拓片的紀錄；圖錄中的器物請留空。, en: "Filling this in makes the record a rubbing. Leave it empty for a bronze in a catalogue."},
     note: "6.1 gives FSN00385-0001; the appendix also has FSN187730-0001 and 01.0001. Public, as the key."}
  - id: name
    zh: 器名
    en: Title
    aliases: [物件資料-器名, 基本資料-器名]
    fields:
      - {<<: *brief, id: primary, zh: 主要器名, en: Primary name, aliases: [器名, 基本資料-器名, Title], size: 20}
      - {<<: *searched, id: alternative, zh: 異名, en: Alternative names, size: 20, repeatable: true}
  - {<<: *brief, id: period, zh: 時代, en: Dynasty, aliases: [物件資料-時代, 基本資料-時代], size: 12, required: true,
     codes: periods, open: true, display: {text: *period_name},
     help: {zh: 器物鑄造的時代，不是傳拓的時代。, en: "When the vessel was cast, not when the rubbing was taken."},
     note: "Open, as the appendix writes 23 西晚 and 西周晚期; the brackets after the three 殷墟 periods are unreadable."}
  - id: authenticity
    zh: 器物真偽
    en: Authentication
    aliases: [物件資料-器物真偽]
    repeatable: true
    fields:
      - {<<: *staff, id: verdict, zh: 描述, en: Description, aliases: [器物真偽], size: 6, codes: verdicts}
      - {<<: *staff, id: text, zh: 內容, en: Text, size: 100}
      - id: source
        zh: 出處
        en: Reference
        fields:
          - {<<: *staff, id: author, zh: 作者, en: Author, size: 10}
          - {<<: *staff, id: article, zh: 篇名, en: Titles of article, size: 30}
          - {<<: *staff, id: journal, zh: 書刊名, en: Title of Book, size: 30}
          - {<<: *staff_shown, id: publisher, zh: 出版, en: Publishing, aliases: [出版社], size: 10}
          - {<<: *staff_shown, id: date, zh: 出版年月, en: Date, size: 10}
          - {<<: *staff_shown, id: pages, zh: 頁碼, en: Page Number, size: 10}

  # 管理：流傳
  - id: past_owner
    zh: 舊藏
    en: Past collector
    aliases: [流傳-舊藏]
    repeatable: true
    display: {text: "{name}[（{dates}）]"}
    fields:
      - {<<: *brief, id: name, zh: 收藏者, en: Owner, aliases: [舊藏], size: 16, authority: people}
      - {<<: *shown, id: dates, zh: 收藏時間, en: Time, size: 10}
  - id: earlier_record
    zh: 舊著錄
    en: Reference
    aliases: [流傳-舊著錄]
    repeatable: true
    display: {text: "{title}[ {volume}]"}
    fields:
      - {<<: *brief, id: title, zh: 書目簡稱, en: Abbreviation of book title, aliases: [舊著錄], size: 15,
         note: "Not unique, as one book records many vessels."}
      - {<<: *shown, id: volume, zh: 卷次, en: "Volume, no.", size: 15, note: "Public, as a part of the column 舊著錄 of appendix C1.1.1."}

  # 管理：現藏
  - id: location
    zh: 現藏地點
    en: Current Location
    aliases: [現藏-現藏地點]
    help: {zh: 現在收藏這件青銅器的機構。, en: The institution that now holds the bronze itself.}
    fields:
      - {<<: *keyword, id: country, zh: 國別, en: Country, size: 20}
      - {<<: *keyword, id: city, zh: 城市, en: City, size: 15}
      - {<<: *keyword, id: place, zh: 藏點, en: Place, size: 20, authority: terms}
      - {<<: *staff, id: abbreviation, zh: 藏點縮寫, en: Abbreviation of collection place, aliases: [藏典縮寫], size: 10}
  - {<<: *staff, id: holder_number, zh: 典藏號, en: Registered number of collection, aliases: [現藏-典藏號], size: 30,
     note: "Not unique, as one vessel appears in several books."}
  - {<<: *staff_shown, id: acquired, zh: 入藏時間, en: Acquisition, aliases: [現藏-入藏時間], size: 10}
  - id: purchase
    zh: 詳細收藏紀錄
    en: Detail record of collection
    aliases: [詳細蒐藏紀錄, 詳細收藏記錄, 現藏-詳細收藏紀錄]
    note: "For staff: it names staff, and its 備註 holds the price."
    fields:
      - {<<: *staff, id: method, zh: 取得方式, en: Way of acquisition, size: 20, codes: acquisitions, open: true,
         note: "Open for 其他; 託管 is printed twice; the date printed here in 3.2 belongs to 入藏時間."}
      - {<<: *staff, id: place, zh: 收藏之來源地, en: Place of acquisition, size: 20}
      - {<<: *staff, id: agent, zh: 負責人, en: Purchased by, size: 10, repeatable: true, authority: people}
      - {<<: *staff, id: notes, zh: 備註, en: Notes, size: 15}

  # 器物內容：形制
  - id: measurement
    zh: 度量
    en: Measurement
    aliases: [形制-度量]
    fields:
      - {<<: *shown, id: dimensions, zh: 尺寸, en: Dimensions, size: 30, repeatable: true,
         help: {zh: 連同部位與單位一起寫，如「高=22.05 cm」。, en: "With the dimension and its unit, like 高=22.05 cm."}}
      - {<<: *shown, id: volume, zh: 容積, en: Volume, size: 10}
      - {<<: *shown, id: weight, zh: 重量, en: Weight, size: 10}
      - {<<: *shown, id: gravity, zh: 比重, en: Proportion, size: 10, type: number,
         note: "Int in 4.1, but a specific gravity has decimals."}
  - id: colour
    zh: 顏色
    en: Color
    aliases: [形制-顏色, Colour]
    fields:
      - {<<: *staff, id: description, zh: 描述, en: Description, aliases: [顏色], size: 20}
  - id: shape
    zh: 器形
    en: Physical appearance
    aliases: [形制-器形]
    display: {text: "{description}"}
    fields:
      - {<<: *keyword, id: description, zh: 描述, en: Description, aliases: [器形], size: 40, authority: terms}
  - id: decoration
    zh: 紋飾
    en: Decoration
    aliases: [形制-紋飾, Decoratoin]
    display: {text: "{description}"}
    fields:
      - {<<: *keyword, id: description, zh: 描述, en: Description, aliases: [紋飾], size: 20, repeatable: true, authority: terms}
  - id: technique
    zh: 施作技法
    en: Technique
    aliases: [形制-施作技法]
    display: {text: "{description}"}
    fields:
      - {<<: *keyword, id: description, zh: 描述, en: Description, aliases: [施作技法], size: 20, repeatable: true,
         codes: techniques, note: "澆 in section 7 is 澆口, as in appendix B1.1."}

  # 器物內容：銘文
  - id: script
    zh: 銘文
    en: Script
    aliases: [銘文-銘文, 銘文資料]
    repeatable: true
    help: {zh: 器與蓋各有銘文時，請各填一組。, en: "Where vessel and lid are both inscribed, give each its own repeat."}
    note: "6.3 ticks it for staff alone; public, as 1.1 promises it online and appendix C1.2 shows it."
    fields:
      - {<<: *keyword, id: position, zh: 位置, en: Position, size: 10, repeatable: true, codes: script_positions, open: true,
         note: "Open, as 3.2 writes 器銘 內底 in one cell; 扳金內 in section 7 is 鋬內."}
      - {<<: *shown, id: relief, zh: 陰陽文, en: Concave engraving script and convex engraving script, size: 6, codes: reliefs,
         open: true, formats: ['[陰阴陽阳]文', '\d+ ?字.*'], hint: 陰文 or 陽文,
         note: "The counts printed here in 3.2 belong to 字數; the formats take them as printed, and no other stray value."}
      - id: count
        zh: 字數
        en: Wordage
        display: {text: "{total}[，重文 {repeated}][，合文 {ligatures}]"}
        fields:
          - {<<: *shown, id: total, zh: 總字數, en: Wordage, aliases: [字數, 銘文-字數, 銘文資料-字數], size: 15}
          - {<<: *shown, id: repeated, zh: 重文數, en: Repeat wordage, size: 15,
             help: {zh: 以重文符號表示的字有幾個。, en: How many characters are written with a ditto mark.}}
          - {<<: *shown, id: ligatures, zh: 合文數, en: Associative-age, size: 15,
             help: {zh: 兩字以上合寫成一字的有幾處。, en: How many signs join two or more characters in one.}}
      - {<<: *shown, id: lines, zh: 行數, en: Line, size: 5}
      - {<<: *keyword, id: notes, zh: 備註, en: Notes, size: 50}
      - {<<: *searched, id: transcription, zh: 隸楷定, en: Transcription, type: longtext, size: 1000,
         help: {zh: 依原字形逐字轉寫成楷書。, en: "The inscription in regular script, sign for sign."}}
      - id: reading
        zh: 釋文
        en: Content
        repeatable: true
        fields:
          - {<<: *searched, id: text, zh: 內容, en: Text, aliases: [釋文, 銘文-釋文, 銘文資料-釋文], type: longtext, size: 1500,
             help: {zh: 學者的釋讀；各家說法請各填一組。, en: "A scholar's reading. Give each reading its own repeat."}}
          - id: source
            zh: 出處
            en: Reference
            note: "Appendix C1.2 shows the author and the journal, so the citation is public as a whole."
            fields:
              - {<<: *searched, id: author, zh: 作者, en: Author, aliases: [釋文作者], size: 10, note: "Its size is lost; as for 辨偽."}
              - {<<: *keyword, id: article, zh: 篇名, en: Titles of article, aliases: [Titles of Book], size: 40}
              - {<<: *keyword, id: journal, zh: 書刊名, en: Title of Book, aliases: [期刊名稱, 銘文資料-期刊名稱], size: 20}
              - {<<: *shown, id: publisher, zh: 出版社, en: Publication, aliases: [出版], size: 20}
              - {<<: *shown, id: date, zh: 出版年月, en: Date, size: 10}
              - {<<: *shown, id: pages, zh: 頁碼, en: Page, size: 10}
          - id: doubt
            zh: 辨偽
            en: Authentication
            repeatable: true
            fields:
              - {<<: *staff, id: text, zh: 內容, en: Text, type: longtext, size: 1500}
              - {<<: *staff, id: author, zh: 作者, en: Author, size: 10}
              - {<<: *staff, id: article, zh: 篇名, en: Titles of article, size: 40}
              - {<<: *staff, id: journal, zh: 書刊名, en: Title of Book, size: 20}
              - {<<: *staff_shown, id: publisher, zh: 出版社, en: Publishing, aliases: [出版], size: 20}
              - {<<: *staff_shown, id: date, zh: 出版年月, en: Date, size: 10}
              - {<<: *staff_shown, id: pages, zh: 頁碼, en: Page Number, size: 10}

  # 器物內容：外部特徵、內部成分
  - id: wear
    zh: 使用遺痕
    en: Trace/Mark
    aliases: [使用痕跡, 外部特徵-使用遺痕, 外部特徵-使用痕跡]
    repeatable: true
    fields:
      - {<<: *staff, id: position, zh: 部位, en: Position, size: 20}
      - {<<: *staff, id: trace, zh: 痕跡, en: Trace, size: 30, repeatable: true, codes: traces, open: true, note: Open for 其它.}
  - {<<: *staff, id: restoration, zh: 修復紀錄, en: Record of restoration, aliases: [修復記錄, 外部特徵-修復紀錄, 外部特徵-修復記錄],
     size: 20, repeatable: true}
  - id: major_element
    zh: 主要成分
    en: Major element%
    aliases: [內部成分-主要成分, Major element]
    repeatable: true
    note: "The three lists of elements are open and the shares are text, as 3.2 writes 鉛 Pb3% in one cell."
    fields:
      - {<<: *staff, id: element, zh: 元素, en: Element, size: 20, codes: major_elements, open: true}
      - {<<: *staff_shown, id: share, zh: 百分比, en: Percentage, size: 10}
  - id: minor_element
    zh: 次要成分
    en: Minor element%
    aliases: [內部成分-次要成分, Minor element]
    repeatable: true
    fields:
      - {<<: *staff, id: element, zh: 元素, en: Element, aliases: [次要元素百分比], size: 20, codes: lesser_elements, open: true}
      - {<<: *staff_shown, id: share, zh: 百分比, en: Percentage, size: 10}
  - id: trace_element
    zh: 微量成分
    en: Trace element ppm
    aliases: [內部成分-微量成分, Trace element]
    repeatable: true
    fields:
      - {<<: *staff, id: element, zh: 元素, en: Element, aliases: [微量元素百萬分比], size: 20, codes: lesser_elements, open: true}
      - {<<: *staff_shown, id: share, zh: 百萬分比, en: Mega-Percentage, aliases: [百分比], size: 10}
  - {<<: *staff_shown, id: lead_isotopes, zh: 鉛同位素比值, en: Pb-isotope composition, aliases: [內部成分-鉛同位素比值, 鉛銅位素比值],
     size: 20, repeatable: true, codes: lead_isotopes, open: true,
     note: "The strokes of section 7 are read as four isotopes and three ratios; open, so that a figure can follow."}

  # 涵構
  - id: excavation
    zh: 發掘/出土地
    en: Site/Field
    aliases: [出土狀況, 出土狀況-發掘/出土地]
    fields:
      - {<<: *staff_shown, id: date, zh: 時間, en: Date, size: 10}
      - id: site
        zh: 出土位置
        en: Provenance
        fields:
          - {<<: *staff, id: place, zh: 地點, en: Excavation Place, aliases: [出土地點, 發掘/出土地-地點, 發掘/出土地-出土地點],
             size: 30, authority: places}
          - {<<: *staff, id: pit, zh: 坑墓號, en: "#Call", aliases: [發掘/出土地-坑墓號], size: 30}
      - {<<: *staff_shown, id: coordinates, zh: 座標, en: Coordinate, size: 30}
  - {<<: *staff, id: companions, zh: 同組器, en: Grouping, aliases: [同組器-同組器], size: 20, repeatable: true,
     note: "Text, not a link: a vessel has no key of its own here, only one for each book or rubbing."}

  # 重製：拓片
  - {<<: *keyword, id: rubbing_type, zh: 拓片種類, en: Rubbing-type, aliases: [拓片-拓片種類], size: 8, codes: rubbing_types,
     default: 銘文拓片, beside: rubbing_number, note: "6.3 ticks it for staff alone; public, as 5.7 makes it the work's type."}
  - id: scan
    zh: 拓片
    en: Rubbing
    public_when: *images_are_open
    note: "Grouped under their section's title, so that they close with the other images; the appendix's examples have neither."
    fields:
      - {<<: *shown, id: method, zh: 掃描方式, en: Scan-methods, size: 20, repeatable: true, codes: scan_methods}
      - {<<: *keyword, id: file, media: file, zh: 圖檔編號, en: FileNumber, size: 20, repeatable: true, unique: true}
  - id: seal
    zh: 印章
    en: Seal
    aliases: [印記, 印記資料, 拓片-印章]
    repeatable: true
    fields:
      - {<<: *keyword, id: number, zh: 印記編號, en: Accession Number of Seal, size: 15}
      - {id: image, media: file, zh: 印記圖檔, en: Image, aliases: [印記圖檔編號], size: 20, for_staff: [keyword, advanced, detail],
         note: "For staff: the seal is public even when the record's images are closed."}
      - {<<: *searched, id: owner, zh: 印主, en: Author, size: 10, authority: people}
      - {<<: *searched, id: transcription, zh: 楷定, en: Transcription, aliases: [印文], size: 30}
      - {<<: *shown, id: position, zh: 位置, en: Position, size: 10, repeatable: true, codes: seal_positions, open: true,
         note: "Open for 其他; 3.2 chooses two."}
  - id: colophon
    zh: 題記
    en: Inscription
    aliases: [題記資料, 拓片-題記, Colophon]
    repeatable: true
    help: {zh: 後人寫在拓片上的文字。, en: What later hands wrote on the sheet.}
    fields:
      - {<<: *searched, id: author, zh: 作者, en: Author, aliases: [題跋人, 題跋人(作者)], size: 10, authority: people}
      - {<<: *searched, id: transcription, zh: 楷定, en: Transcription, size: 20}
      - {<<: *searched, id: position, zh: 位置, en: Position, size: 10, codes: colophon_positions}

  # 重製：影像資料
  - {id: shape_images, zh: 器形影像資料, en: Physical appearance Image, aliases: [影像資料-器形影像資料],
     public_when: *images_are_open, fields: [*monochrome, *colour, *x_ray, *drawing]}
  - {id: decoration_images, zh: 紋飾影像資料, en: Decoration Image, aliases: [影像資料-紋飾影像資料],
     public_when: *images_are_open, fields: [*monochrome, *colour, *x_ray, *drawing]}
  - {id: script_images, zh: 銘文影像資料, en: Inscription Image, aliases: [影像資料-銘文影像資料],
     public_when: *images_are_open, fields: [*monochrome, *colour, *x_ray]}
  - id: digital_file
    zh: 數位圖檔
    en: Digital Image File
    aliases: [影像資料-數位圖檔, 影像資料]
    fields:
      - {<<: *staff, id: disc, zh: 光碟號, en: CD Number, size: 10,
         note: "For staff, as a storage location; not unique, as a disc holds many images."}
      - {<<: *shown, id: access, zh: 限制/開放, en: Allowance/Restriction, size: 4, codes: access,
         help: {zh: 選「開放」才會公開影像資料；留空視同限制。, en: "Image details are public only with 開放. Empty means restricted."},
         note: "It governs the images, not the record (5.1); public, as the statement of rights; empty in 3.2."}

  # 編目紀錄
  - id: cataloguer
    zh: 編目員
    en: Cataloger
    aliases: [編目紀錄-編目員, 編目記錄-編目員, Cataloguer]
    fields:
      - {<<: *staff, id: name, zh: 姓名, en: Name, size: 10, required: true, system: created_by}
      - {<<: *staff_shown, id: unit, zh: 單位, en: Organizations & Institutions, size: 20, required: true,
         default: 史語所/金文拓片工作室, note: "A default, not a fixed value: 3.2 has another."}
      - {<<: *staff_shown, id: country, zh: 國家, en: Country, size: 6, required: true, default: Taiwan}
  - {<<: *shown, id: language, zh: 編目語言, en: Cataloging language, aliases: [編目紀錄-編目語言, 編目記錄-編目語言], size: 7,
     required: true, default: Chinese, note: "Public for dc:language; the record's own text shows it anyway."}
  - {<<: *staff_shown, id: catalogued_on, zh: 編目日期, en: Cataloging date, aliases: [編目紀錄-編目日期, 編目記錄-編目日期], size: 10,
     type: date, required: true, system: created_on}
  - {<<: *staff_shown, id: updated_by, zh: 修改人姓名, en: Updated by, aliases: [修改者], system: updated_by,
     note: "Not in 4.1; 6.2 asks for the last change's author and date."}
  - {<<: *staff_shown, id: updated_on, zh: 修改時間, en: Updated on, aliases: [修改日期], type: date, system: updated_on}

forms:
  - id: rubbing
    zh: 拓片
    en: Rubbing
    note: >-
      Has the fields that 5.7 or 5.9 maps. The work is the sheet and the vessel a related work, but the vessel's name and
      period also stand as title and date (5.1, 5.3), since the sheet has neither. 作者/編者 is empty in the appendix.
    when: {rubbing_number: "*"}
    fields: [book, book_author, book_number, published, book_notes, category, vessel_number, rubbing_number, name, period,
             authenticity, past_owner, earlier_record, shape, decoration, script, excavation, companions, rubbing_type, scan,
             seal, colophon, digital_file, cataloguer, language, catalogued_on, updated_by, updated_on]
    required: [rubbing_number, name.primary, rubbing_type]
    crosswalks:
      oai_dc:
        <<: *both_forms_dc
        type: ["{rubbing_type}", "{category}"]
        identifier: "{rubbing_number}"
        description: [*shape_described, *decoration_described, *script_described, *transcribed, *vessel_measured,
                      *technique_described, *location_described]
        relation: [{text: *vessel, before: 原器：}, *book_reference, *owner_described, *earlier_reference, *reading_text,
                   *reading_reference, "拓片種類：{rubbing_type}", *scan_described, *seal_described, *colophon_described,
                   *images_named]
      cdwalite:
        <<: *both_forms_cdwa
        type: "{rubbing_type}"
        classification: "{category}"
        materials: 傳拓
        material: {text: 傳拓, parts: {type: technique}}
        holder: 中央研究院歷史語言研究所
        identifier: {text: "{rubbing_number}", parts: {type: accession}}
        description: [*shape_described, *decoration_described, *owner_described, *vessel_measured, *technique_described,
                      *location_described]
        related: [{text: *vessel, parts: {type: 原器}}, *related_book, *related_earlier, *related_reading, *related_scan,
                  *related_images]
  - id: catalogue
    zh: 青銅器圖錄
    en: Catalogue of bronzes
    note: Has the fields that 5.4 or 5.6 maps. The work is the vessel, and the profile's own crosswalks are this form's.
    fields: [book, book_author, book_number, published, book_notes, category, vessel_number, name, period, authenticity,
             past_owner, earlier_record, location, holder_number, acquired, purchase, measurement, colour, shape, decoration,
             technique, script, wear, restoration, major_element, minor_element, trace_element, lead_isotopes, excavation,
             companions, scan, shape_images, decoration_images, script_images, digital_file, cataloguer, language,
             catalogued_on, updated_by, updated_on]
    required: [book_author, published]

search_tabs:
  - {id: basic, zh: 基本資料, en: Basic data, fields: [book, rubbing_number, name, period, past_owner.name, earlier_record.title]}
  - {id: script, zh: 銘文資料, en: Inscriptions,
     fields: [book, vessel_number, name, period, script.transcription, script.reading.text, script.reading.source.author]}
  - {id: seal, zh: 印記資料, en: Seals, fields: [book, rubbing_number, name, seal.owner, seal.transcription, seal.image]}
  - {id: colophon, zh: 題記資料, en: Colophons,
     fields: [book, rubbing_number, name, colophon.author, colophon.transcription, colophon.position]}

crosswalks:
  oai_dc:
    <<: *both_forms_dc
    type: "{category}"
    identifier: ["{vessel_number}", "{@key}"]
    format: *measured
    description: [*owner_described, *location_described, *shape_described, *decoration_described, *technique_described,
                  *script_described, *transcribed]
    relation: [*book_reference, *earlier_reference, *reading_text, *reading_reference, *scan_described, *images_named]
  cdwalite:
    <<: *both_forms_cdwa
    type: "{category}"
    measurements: *measured
    measurement:
      - {text: "{measurement.dimensions}", parts: {type: ×}}
      - {text: "{measurement.volume}", parts: {type: 容積}}
      - {text: "{measurement.weight}", parts: {type: 重量}}
      - {text: "{measurement.gravity}", parts: {type: 比重}}
    materials: [青銅, *technique_described]
    material:
      - {text: 青銅, parts: {type: material}}
      - {text: "{technique.description}", parts: {type: technique}}
    holder: {first: ["{location.place}", 中央研究院歷史語言研究所]}
    identifier:
      - {text: "{vessel_number}", parts: {type: 器號}}
      - {text: "{@key}", parts: {type: local}}
    place: {text: "{location.city}", parts: {type: currentLocation}}
    description: [*shape_described, *decoration_described, *owner_described, *location_described]
    related: [*related_book, *related_earlier, *related_reading, *related_scan, *related_images]

maps:
  # A period is published without its code, which a reader of dates could take for a year.
  period_names:
    {01 二里頭期: 二里頭期, 01: 二里頭期, 11 鄭州期: 鄭州期, 11: 鄭州期,
     12 殷墟早期: 殷墟早期, 12: 殷墟早期, 13 殷墟中期: 殷墟中期, 13: 殷墟中期, 14 殷墟晚期: 殷墟晚期, 14: 殷墟晚期,
     18 商代晚期或西周早期: 商代晚期或西周早期, 18: 商代晚期或西周早期,
     21 西周早期: 西周早期, 21: 西周早期, 22 西周中期: 西周中期, 22: 西周中期, 23 西周晚期: 西周晚期, 23: 西周晚期,
     21 西早: 西周早期, 22 西中: 西周中期, 23 西晚: 西周晚期, 27 西周中晚期: 西周中晚期, 27: 西周中晚期,
     28 西周晚期或春秋早期: 西周晚期或春秋早期, 28: 西周晚期或春秋早期, 29 西周(不分期): 西周(不分期), 29: 西周(不分期),
     31 春秋早期: 春秋早期, 31: 春秋早期, 32 春秋中期: 春秋中期, 32: 春秋中期, 33 春秋晚期: 春秋晚期, 33: 春秋晚期,
     39 春秋未分期: 春秋未分期, 39: 春秋未分期,
     41 戰國早期: 戰國早期, 41: 戰國早期, 42 戰國中期: 戰國中期, 42: 戰國中期, 43 戰國晚期: 戰國晚期, 43: 戰國晚期,
     49 戰國未分期: 戰國未分期, 49: 戰國未分期, 51 秦: 秦, 51: 秦, 61 西漢: 西漢, 61: 西漢, 62 東漢: 東漢, 62: 東漢}

codes:
  # Slips corrected: 吳式芬, 愙齋, 雙劍誃, 攈古錄, 雪園, and 大興馮氏玉敦齋吉金全拓, which is printed as two.
  books: [吳式芬所藏金文拓片, 善本軸裝, 善齋藏器全形拓本, 善齋金文拓片餘存, 謚齋金文拓本, 大興馮氏玉敦齋吉金全拓,
          北平孫氏讀雪齋藏器拓片, 北平孫氏讀雪齋藏器搨本, 北平孫氏藏古兵拓本, 雪堂藏金文, 簠齋積古金文, 簠齋吉金拓本, 彝器全形拓,
          阮氏家廟藏器四種, 清國子監文廟大成殿彝器圖本, 故宮博物院器形拓本, 商周銅器全形拓本, 小校經閣金石文字, 貞松堂藏器墨影續,
          貞松堂藏器墨影, 善齋彝器圖錄, 善齋吉金, 簠齋藏古拓本題記殘冊, 愙齋金文拓本, 雙劍誃古兵器拓片, 古器款識, 金文拓影集,
          金石圖, 金石拓本, 懷米山房吉金圖, 歷代鐘鼎彝器款識法帖, 攈古錄金文原器拓片, 武英殿彝器圖, 寶蘊樓器拓片, 寶蘊樓彝器圖錄,
          孫氏雪園藏物, 說文月刊社藏古兵拓片, 隨庵藏器款識, 抱殘守缺齋藏器墨本, 梅雪齋金文拓片稿本]
  book_number_types: [傅圖登錄號, ISBN]
  periods: [01 二里頭期, 11 鄭州期, 12 殷墟早期, 13 殷墟中期, 14 殷墟晚期, 18 商代晚期或西周早期, 21 西周早期, 22 西周中期,
            23 西周晚期, 27 西周中晚期, 28 西周晚期或春秋早期, 29 西周(不分期), 31 春秋早期, 32 春秋中期, 33 春秋晚期,
            39 春秋未分期, 41 戰國早期, 42 戰國中期, 43 戰國晚期, 49 戰國未分期, 51 秦, 61 西漢, 62 東漢]
  verdicts: [真, 修(補), 疑, 偽]
  acquisitions: [採集, 發掘, 購買, 受贈, 接收, 託管, 交換, 其他]
  techniques: [塊範法, 修補, 澆口, 渾鑄, 鑄接, 範線, 墊片, 焊接, 十字孔, 方形孔, 鑄造缺陷, 失蠟法, 底部「X」字加強筋,
               底部「Y」字加強筋, 底部格網強化]
  script_positions: [內壁, 內底, 口沿, 外側, 外底, 鋬內, 肩部, 劍格, 圈足內, 鉦部, 鼓部, 器銘, 蓋銘]
  reliefs: [陰文, 陽文]
  traces: [煙燻, 砍砸, 灼燒(甲骨), 織物, 蓆痕, 其它]
  major_elements: [銅 Cu, 錫 Sn, 鉛 Pb]
  lesser_elements: [鈉 Na, 鎂 Mg, 鉀 K, 鈣 Ca, 鈦 Ti, 鐵 Fe, 鈷 Co, 矽 Si, 硫 S, 鎳 Ni, 鋅 Zn, 砷 As, 銀 Ag, 銻 Sb, 鉍 Bi, 磷 P]
  lead_isotopes: [²⁰⁴Pb, ²⁰⁶Pb, ²⁰⁷Pb, ²⁰⁸Pb, ²⁰⁶Pb/²⁰⁴Pb, ²⁰⁷Pb/²⁰⁶Pb, ²⁰⁸Pb/²⁰⁴Pb]
  rubbing_types: [全形拓, 銘文拓片]
  scan_methods: [照相掃描, 平台掃描]
  seal_positions: [器左上, 器左下, 器右上, 器右下, 器左中, 器右中, 器左, 器右, 銘文左上, 銘文左下, 銘文右上, 銘文右下, 銘文左,
                   銘文右, 其他]
  colophon_positions: [左上, 左下, 右上, 右下]
  access: [限制, 開放]
