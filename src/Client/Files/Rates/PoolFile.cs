using System.Globalization;
using System.Text.RegularExpressions;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files.Rates;

/// <summary>Mortgage pools, one a row, and the user's own cash flows of some of them.</summary>
internal static partial class PoolFile
{
    private const int MostMonths = 1200;

    private static readonly Field Name = new("pool,name,id,cusip,pool id,security");
    private static readonly Field Coupon = Field.Rate("coupon,net coupon,pass through rate", largestDecimal: 0.5);
    private static readonly Field Wac = Field.Rate("wac,gross coupon,gross wac", largestDecimal: 0.5);
    private static readonly Field Months = new("months,wam,term,remaining term,remaining months");
    private static readonly Field Age = new("age,wala,seasoning");
    private static readonly Field Balance = new("balance,face,current face,notional");
    private static readonly Field Oas = new("oas,option adjusted spread") { UnitOf = size => size > 3 ? 1e-4 : size > 0.1 ? 0.01 : 1 };
    private static readonly Field Price = Field.Rate("price", largestDecimal: 5);
    private static readonly Field Turnover = Field.Rate("turnover", largestDecimal: 1);
    private static readonly Field Refinance = Field.Rate("refinance", largestDecimal: 1);
    private static readonly Field MortgageSpread = new("mortgage spread");
    private static readonly Field Midpoint = new("midpoint");
    private static readonly Field Width = new("width");
    private static readonly Field Burnout = new("burnout");
    private static readonly Field Speed = new("speed multiplier,speed");

    private static readonly Field Shock = new("shock,scenario") { UnitOf = size => size > 20 ? 1e-4 : size > 0.25 ? 0.01 : 1 };
    private static readonly Field Month = new("month");
    private static readonly Field Flow = new("cash flow,flow,amount");

    public static (IReadOnlyList<MortgagePool> Pools, Findings Findings) Read(string path, ReadOptions options)
    {
        using var content = FileSource.OpenPath(path);
        using var table = new DataTable(FileSource.NameOf(path), content, options);
        Field[] fields =
            [Name, Coupon, Wac, Months, Age, Balance, Oas, Price, Turnover, Refinance, MortgageSpread, Midpoint, Width, Burnout, Speed];

        // A pool with cash flows of its own needs only a name and a quote.
        var isNamed = RecordTable.HeadingsIn(table.FirstRows, fields, Coupon) is null
            && (RecordTable.HeadingsIn(table.FirstRows, fields, Name, Oas)
                ?? RecordTable.HeadingsIn(table.FirstRows, fields, Name, Price)) is not null;
        var records = new RecordTable(table, fields, isNamed ? Name : Coupon);
        MortgagePool PoolOf(SampleRow row) => records.Read(row, () => Read(records, row), fault => new MortgagePool { Fault = fault }) with
        {
            Row = row.Line,
            Name = records.Text(row, Name),
        };
        return ([.. records.Rows.Select(PoolOf)], table.Findings);
    }

    /// <summary>Gives each pool that a file of cash flows names its flows. A row that cannot be read fails its pool alone.</summary>
    public static (IReadOnlyList<MortgagePool> Pools, Findings Findings) WithCashFlows(
        IReadOnlyList<MortgagePool> pools, string path, ReadOptions options)
    {
        using var content = FileSource.OpenPath(path);
        using var table = new DataTable(FileSource.NameOf(path), content, options);
        var records = new RecordTable(table, [Name, Shock, Month, Flow], Name, Month, Flow);
        var rows = records.Rows.ToLookup(row => records.Text(row, Name) ?? "");
        var names = pools.Select(pool => pool.Name).OfType<string>().ToHashSet();
        var strays =
            from own in rows
            where !names.Contains(own.Key)
            let fault = own.Key == "" ? "It names no pool." : Spelling.Unknown("pool name", own.Key, names).Message
            select new MortgagePool { Row = own.First().Line, Name = own.Key, Fault = $"{table.Name}, row {own.First().Line}: {fault}" };
        var named = pools.Select(pool => pool.Name is { } name && rows.Contains(name) ? WithFlows(pool, records, rows[name]) : pool);
        return ([.. named, .. strays], table.Findings);
    }

    private static MortgagePool Read(RecordTable records, SampleRow row) => new()
    {
        Coupon = records.Number(row, Coupon),
        Wac = records.Number(row, Wac),
        Months = records.Integer(row, Months),
        Age = records.Integer(row, Age),
        Balance = records.Number(row, Balance),
        Oas = records.Number(row, Oas),
        Price = records.Number(row, Price, InThirtySeconds),
        Turnover = records.Number(row, Turnover),
        Refinance = records.Number(row, Refinance),
        MortgageSpread = records.Number(row, MortgageSpread),
        Midpoint = records.Number(row, Midpoint),
        Width = records.Number(row, Width),
        Burnout = records.Number(row, Burnout),
        SpeedMultiplier = records.Number(row, Speed),
    };

    private static MortgagePool WithFlows(MortgagePool pool, RecordTable records, IEnumerable<SampleRow> rows)
    {
        var scenarios = new Dictionary<double, Dictionary<int, double>>();
        string? Add(SampleRow row)
        {
            var shock = records.Has(Shock) ? records.Number(row, Shock) ?? throw records.Error(row, Shock, "is no shock") : 0;
            var month = records.Integer(row, Month) is >= 1 and <= MostMonths and { } given
                ? given
                : throw records.Error(row, Month, $"is not a month from 1 to {MostMonths}");
            scenarios.TryAdd(shock, []);
            return scenarios[shock].TryAdd(month, records.Number(row, Flow) ?? throw records.Error(row, Flow, "is no cash flow"))
                ? null
                : $"Month {month} of the shock {shock:G6} is given twice.";
        }

        foreach (var row in rows)
        {
            if (records.Read(row, () => Add(row), fault => fault) is { } fault)
            {
                return pool with { Fault = pool.Fault ?? $"{records.Findings.File}, row {row.Line}: {fault}" };
            }
        }

        return pool with
        {
            CashFlows =
            [
                .. scenarios.Select(own =>
                    new ScenarioFlows(
                        own.Key, [.. Enumerable.Range(1, own.Value.Keys.Max()).Select(month => own.Value.GetValueOrDefault(month))])),
            ],
        };
    }

    // 98-24+ is 98 and 24.5 thirty-seconds, for 100 of balance.
    private static double? InThirtySeconds(string text)
    {
        static int Whole(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);
        return ThirtySeconds().Match(text) is { Success: true, Groups: var parts } && Whole(parts[2]) < 32
            ? (Whole(parts[1]) + ((Whole(parts[2]) + (parts[3].Length / 2.0)) / 32)) / 100
            : null;
    }

    [GeneratedRegex(@"^([0-9]{1,3})-([0-9]{1,2})(\+?)$")]
    private static partial Regex ThirtySeconds();
}
