using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Chains;

/// <summary>Reads option quotes, one or two a row, of one underlying or of many.</summary>
internal sealed class ChainReader
{
    private const double SecondsPerYear = Maturity.DaysPerYear * 86_400;

    private static readonly string[] SeriesSuffixes = ["W", "PM", "P", "Q", "1", "2", "7"];

    private readonly DataTable _table;
    private readonly ChainTitles _titles;
    private readonly TimeColumn? _dates;
    private readonly OptionColumns _options;
    private readonly List<QuoteSide> _sides;
    private readonly MarketColumns _market;
    private readonly SymbolColumn? _symbols;

    public ChainReader(DataTable table)
    {
        (_table, _titles) = (table, new ChainTitles(table));
        _dates = table.Ask("quoteDate", FindDates(), column => new TimeColumn(table, column, DateUse.QuoteDate));
        var isDated = _dates is not null || table.Options.QuoteDate is not null || _titles.HasQuoteDate;
        _options = new OptionColumns(table, isDated, table.Find(Role.Expiry, Role.Days) is null ? _titles.Expiry() : null);
        _sides = QuoteSide.Of(table);
        _market = new MarketColumns(table);
        _symbols = table.Ask("symbol", FindSymbols(), column => new SymbolColumn(table, column));
        foreach (var side in _sides)
        {
            var topic = side.Type is { } type ? $"{Json.NameOf(type)}s" : "quotes";
            table.Findings.Detect(topic, string.Join(", ", side.Columns.Select(column => table.Describe(column.Index))));
        }
    }

    /// <param name="instrument">Picks one of several symbols.</param>
    public Reading Read(string? instrument)
    {
        _table.Load();
        var spot = _table.Options.Spot ?? (_market.HasSpot ? null : _titles.Spot());
        var underlyings = MarketFile.Pick(Split(), own => own.Symbol, instrument, _table.Name);
        var date = _table.Options.QuoteDate ?? (_dates is null && NeedsDate() ? _titles.QuoteDate() : null);
        var chains = underlyings.ConvertAll(own => new OptionChain(
            _table.Findings,
            own.Symbol,
            [.. own.Rows.SelectMany(row => _sides.Select(side => QuoteAt(row, side, date, spot))).OfType<DatedQuote>()],
            own.Rows.Length * _sides.Count));
        if (chains.TrueForAll(chain => chain.Count == 0))
        {
            throw new InputException($"{_table.Name} has no row with both a strike and a bid, ask, price or volatility.");
        }

        if (chains.Sum(chain => (long)chain.Missing) is > 0 and var missing)
        {
            var skipped = Text.Count(missing, _sides.Count == 1 ? "row" : "option");
            _table.Findings.Warn($"skipped {skipped} with a missing strike, or with no bid, ask, price or volatility.");
        }

        if (!_options.HasExercise)
        {
            _table.Findings.Detect("exercise", "not stated; european without --exercise");
        }

        return new Reading(
            FileKind.Quotes,
            _table.RowCount,
            [.. chains.Where(chain => chain.Count > 0).Select(chain => chain.Finish(chains.Count > 1))],
            _table.Findings);
    }

    private int? FindDates()
    {
        if (_table.Options.TimeColumn is { } name)
        {
            return name == "none" ? null : _table.Named(name);
        }

        // Beside a chain's prices, a bare 'time' is usually that of each option's last trade.
        var stamps = _table.All(Role.Time).Where(column => Letters.Key(_table.Headings[column]) is "timestamp" or "datetime");
        var found = _table.All(Role.QuoteDate, Role.Date).Concat(stamps).Where(column => _table.KindOf(column) != CellKind.Clock);
        return found.FirstOrNull();
    }

    private int? FindSymbols() => _table.Options.SymbolColumn is { } name
        ? name == "none" ? null : _table.Named(name)
        : _table.All(Role.Symbol, Role.Underlying)
            .Where(column => _table.KindOf(column) == CellKind.Text && !OptionColumns.HasSymbols(_table, column))
            .FirstOrNull(column => Letters.Key(_table.Headings[column]) is not ("name" or "code" or "isin" or "wkn"));

    // A title's date may be that of an export, so it dates only a chain that cannot do without.
    private bool NeedsDate() => Enumerable.Range(0, _table.RowCount)
        .Any(row => _options.StrikeAt(row) is not null && _options.MaturityAt(row).Date is not null);

    private List<(string? Symbol, int[] Rows)> Split()
    {
        if (_symbols is not null)
        {
            return [.. _symbols.Split(row => _options.StrikeAt(row) is not null)];
        }

        // Weekly and other series of one underlying add to its root, as SPXW does to SPX.
        var rows = Enumerable.Range(0, _table.RowCount).ToArray();
        var roots = rows.Select(row => _options.SymbolAt(row)?.Root).OfType<string>().ToHashSet();
        string Stem(string root) => SeriesSuffixes
            .Where(suffix => root.EndsWith(suffix, StringComparison.Ordinal))
            .Select(suffix => root[..^suffix.Length])
            .FirstOrDefault(stem => roots.Contains(stem) || roots.Contains($"{stem}W") && stem.Length > 2) ?? root;
        var stems = roots.ToDictionary(root => root, Stem);
        return stems.Values.Distinct().Count() < 2 || _table.Options.SymbolColumn is not null || _titles.HasQuoteDate
            ? [(null, rows)]
            : [.. rows.GroupBy(row => stems[_options.SymbolAt(row)?.Root ?? throw RowError(row, "it has no option symbol")])
                .Select(own => (own.Key, own.ToArray()))];
    }

    // Null if the option lacks its strike, or every kind of quote.
    private DatedQuote? QuoteAt(int row, QuoteSide side, DateOnly? day, double? spot)
    {
        var (bid, ask) = (MarketColumns.At(side.Bid, row), MarketColumns.At(side.Ask, row));
        var (price, volatility) = (MarketColumns.At(side.Price, row), MarketColumns.At(side.Volatility, row));
        if (_options.StrikeAt(row) is not { } strike || (bid ?? ask ?? price ?? volatility) is null)
        {
            return null;
        }

        var (date, maturity) = (DateAt(row, day), _options.MaturityAt(row));
        var years = maturity.Date is not null && date is null ? 0 : maturity.InYears(date, SecondsPerYear);
        var quote = new Quote(strike, years, side.Type ?? _options.TypeAt(row))
        {
            Date = date,
            Exercise = _options.ExerciseAt(row) ?? ExerciseStyle.European,
            Bid = bid,
            Ask = ask,
            Price = price,
            ImpliedVolatility = volatility,
        };
        quote = _market.AddTo(quote, row, spot);
        return QuoteChain.FaultOf(quote) is { } fault
            ? throw RowError(row, fault)
            : new DatedQuote(quote, maturity.Date, _table.LineOf(row)) { Root = _options.SymbolAt(row)?.Root };
    }

    // --quote-date replaces a file's one date, but must not pile the chains of many days on each other.
    private DateOnly? DateAt(int row, DateOnly? given) => (_dates?.Values[row].Date, given) switch
    {
        (null, _) => given,
        ({ Ticks: 0 }, null) => throw _table.Error(row, _dates!.Index, "", "is not a date, but the row has a quote"),
        ({ } own, null) => DateOnly.FromDateTime(own),
        ({ } own, _) => own == _dates!.Values[0].Date
            ? given
            : throw RowError(row, "the quotes are of several days, so --quote-date cannot date them"),
    };

    private InputException RowError(int row, string fault) => new($"{_table.Name}, row {_table.LineOf(row)}: {fault}.");
}
