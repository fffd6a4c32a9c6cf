using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace CalGrid.Client.Files.Parsing;

/// <summary>What a heading says that its column holds.</summary>
internal enum Role
{
    Date,
    Time,
    QuoteDate,
    Symbol,
    AdjustedClose,
    Close,
    Price,
    Last,
    Settlement,
    Mid,
    Rate,
    Value,
    Return,
    Bid,
    Ask,

    /// <summary>The open, high or low of a period.</summary>
    Bar,

    /// <summary>A number that is no price, such as a volume.</summary>
    Count,
    Strike,
    Expiry,
    Days,
    Type,
    Exercise,
    Volatility,
    Underlying,
    Forward,
    Dividend,
    Calls,
    Puts,
}

/// <summary>The headings that are understood. They match whatever their case, spacing, accents and punctuation.</summary>
internal static partial class Vocabulary
{
    private const int LongestHeading = 80;

    // Within a role, the earlier heading is preferred.
    private static readonly (Role Role, string Headings)[] Known =
    [
        (Role.Date, "date, trade date, trading date, observation date, price date, nav date, effective date, dates, day, time period, "
            + "period, month, dt, caldt, dtyyyymmdd, yyyymmdd, datum, handelstag, tag, fecha, data, dato, jour, seance, tarih, paivamaara, "
            + "дата, ημερομηνία, 日期, 日付"),
        (Role.Time, "time, timestamp, datetime, trade time, transact time, gmt time, utc time, local time, time utc, datetime utc, "
            + "open time, ts, ts event, unix, unix time, unix timestamp, epoch, time m, zeit, uhrzeit, zeitstempel, heure, horodatage, "
            + "date heure, hora, fecha hora, ora, orario, tijd, czas, godzina, tid, время, 时间, 時刻"),
        (Role.QuoteDate, "quote date, data date, as of, as of date, valuation date, quote datetime, quote time, snapshot date, stichtag"),
        (Role.Symbol, "symbol, ticker, instrument, underlying symbol, underlying ticker, ticker symbol, act symbol, sym, sym root, tic, "
            + "ric, isin, wkn, permno, security, stock, asset, pair, currency pair, series id, code, name, symbole, simbolo, kurzel, "
            + "wertpapier, titolo, walor, тикер"),
        (Role.AdjustedClose, "adj close, adjusted close, close adj, close adjusted, adjusted, adj close price, adjusted close price, "
            + "adjusted closing price, adj price, adjusted price, bereinigter schlusskurs, schlusskurs bereinigt, adj schluss, "
            + "cloture ajustee, cours ajuste, cierre ajustado, chiusura aggiustata, chiusura rettificata, fechamento ajustado"),
        (Role.Close, "close, close last, closing price, close price, closing, px last, last close, official close, clos, prc, schlusskurs, "
            + "schluss, cloture, cours de cloture, fermeture, cierre, precio de cierre, chiusura, prezzo di chiusura, fechamento, fecho, "
            + "slot, slotkoers, zamkniecie, kurs zamkniecia, slutkurs, stangningskurs, sluttkurs, lukkekurs, paatoskurssi, zaver, zaro, "
            + "kapanis, закрытие, цена закрытия, κλείσιμο, 收盘, 收盘价, 終値"),
        (Role.Price, "price, trade price, option price, premium, prices, px, preis, kurs, prix, cours, precio, cotizacion, prezzo, preco, "
            + "cotacao, prijs, koers, cena, pris, hinta, fiyat, цена, курс, τιμή, 价格"),
        (Role.Last, "last, last price, last sale, last trade, last traded price, ltp, letzter, zuletzt, letzter kurs, dernier, "
            + "dernier cours, ultimo, laatste, ostatnio, senaste"),
        (Role.Settlement, "settlement, settle, settlement price, settle price, abrechnungspreis"),
        (Role.Mid, "mid, mid price, midpoint, mark, mark price, mittelkurs"),
        (Role.Rate, "rate, interest rate, risk free rate, domestic rate, yield, exchange rate, zins, zinssatz, taux, "
            + "tasa, tasso, taxa, rente"),
        (Role.Value, "value, obs value, level, index value, index level, nav, wert, valeur, valor, valore, waarde, wartosc, значение"),
        (Role.Return, "return, returns, log return, log returns, ret, log ret, daily return, rendite, rendement, rendimiento, rendimento, "
            + "retorno, stopa zwrotu"),
        (Role.Bid, "bid, bid price, best bid, px bid, bid eod, geld, geldkurs, achat, compra, denaro, bied, kupno"),
        (Role.Ask, "ask, offer, ask price, best ask, best offer, px ask, ask eod, brief, briefkurs, vente, venta, venda, "
            + "lettera, laat, sprzedaz"),
        (Role.Bar, "open, high, low, open price, high price, low price, erster, eroffnung, eroeffnung, hoch, tief, ouverture, "
            + "ouv, plus haut, "
            + "plus bas, haut, bas, apertura, maximo, minimo, massimo, abertura, maxima, minima, hoog, laag, "
            + "otwarcie, najwyzszy, najnizszy"),
        (Role.Count, "volume, vol, size, qty, quantity, amount, shares, open interest, open int, id, trade id, index, no, nr, row, step, "
            + "path, unnamed 0, year, change, volumen, stuecke, stucke, umsatz, quantite, cantidad, quantita, wolumen, объем"),
        (Role.Strike, "strike, strike price, exercise price, strikes, basispreis, ausubungspreis, prix d'exercice, precio de ejercicio, "
            + "prezzo di esercizio, preco de exercicio, uitoefenprijs, cena wykonania, страйк"),
        (Role.Expiry, "maturity, expiry, expiration, expiry date, expiration date, expire date, exp date, exdate, maturity date, expires, "
            + "maturity years, years, time to maturity, time to expiry, ttm, tenor, verfall, verfallstag, verfallsdatum, falligkeit, "
            + "laufzeit, echeance, maturite, vencimiento, scadenza, vencimento, expiratie, termin wygasniecia"),
        (Role.Days, "days, days to expiry, days to expiration, days to maturity, dte, maturity days, tage, jours, dias, giorni"),
        (Role.Type, "option type, call put, put call, cp flag, cp, right, type, typ, optionstyp, tipo"),
        (Role.Exercise, "exercise, style, exercise style, exercise type, ausubung, ausubungsart"),
        (Role.Volatility, "implied volatility, implied vol, iv, impl volatility, impl vol, quoted vol, mid iv, mark iv, volatility, "
            + "implizite volatilitat, volatilite implicite, volatilidad implicita, volatilita implicita"),
        (Role.Underlying, "underlying price, underlying last, underlying, spot, spot price, stock price, underlying close, "
            + "active underlying price, basiswert, sous jacent, subyacente, sottostante"),
        (Role.Forward, "forward, forward price"),
        (Role.Dividend, "dividend, dividend yield, div yield, foreign rate"),
        (Role.Calls, "calls, call, c"),
        (Role.Puts, "puts, put, p"),
    ];

    private static readonly Dictionary<string, (Role Role, int Rank)> Meanings = (
        from known in Known
        from heading in known.Headings.Split(',').Index()
        select (Letters.Key(heading.Item), (known.Role, heading.Index))).ToDictionary();

    private static readonly FrozenSet<string> Totals =
        "total totals grandtotal sum average mean count min max summe gesamt mittelwert somme moyenne totale totaal suma razem итого"
            .Split(' ').ToFrozenSet();

    public static Role? RoleOf(string heading) => MeaningOf(heading)?.Role;

    /// <summary>The role, and the heading's place among those of that role; null for a heading that is not known.</summary>
    public static (Role Role, int Rank)? MeaningOf(string heading) => heading.Length > LongestHeading ? null
        : Meanings.TryGetValue(Letters.Key(heading), out var meaning) ? meaning
        : Meanings.TryGetValue(Letters.Key(Decoration().Replace(heading, "")), out meaning) ? meaning
        : null;

    /// <summary>Whether a cell is the label of a summary row.</summary>
    public static bool IsTotal(string cell) => Totals.Contains(Letters.Key(cell));

    // A unit in brackets or after 'in', a list's number as in '4. close', and the '.1' by which pandas tells twin headings apart.
    [GeneratedRegex(@"(?<=.)[(\[].*[)\]]|^\d\. |\.\d$|[ _](in )?(USD|EUR|GBP|CHF|JPY|%)$", RegexOptions.IgnoreCase)]
    private static partial Regex Decoration();
}
