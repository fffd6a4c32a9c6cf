using CalGrid.Client.Files;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Tests.Files;

/// <summary>Properties of the reader over seeded random tables.</summary>
public sealed class RandomFileTests
{
    private const int Tables = 300;
    private const int Mutants = 1000;

    [Fact]
    public void ATableInAnyDialect_GivesTheSameDataset()
    {
        for (var seed = 0; seed < Tables; seed++)
        {
            var (content, expected) = Draw(new Random(seed));
            var failure = Record.Exception(() =>
                Assert.Equal(DatasetFormat.Write(expected), DatasetFormat.Write(Assert.Single(Made.Read(content).Instruments()).Data)));
            Assert.True(failure is null, $"Seed {seed}: {failure}");
        }
    }

    [Fact(Timeout = 300_000)]
    public Task MutatedBytes_AreReadOrRefusedByName() => Task.Run(
        () =>
        {
            var refused = 0;
            for (var seed = 0; seed < Mutants; seed++)
            {
                var random = new Random(seed);
                var content = Mutate(seed % 20 == 0 ? SourceTests.Workbook : Draw(random).Content, random);
                var failure = Record.Exception(() => Inspect(content));
                Assert.True(failure is null || (failure is InputException && failure.Message.Contains("x.csv")), $"Seed {seed}: {failure}");
                refused += failure is null ? 0 : 1;
            }

            Assert.InRange(refused, Mutants / 4, Mutants - 1);
        },
        TestContext.Current.CancellationToken);

    private static void Inspect(byte[] content)
    {
        var file = Made.Read(content);
        Assert.NotEmpty(Inspection.Of(file).Export().Rows);
        Assert.NotEmpty(file.Instruments());
    }

    private static (byte[] Content, MarketData Expected) Draw(Random random)
    {
        var (dialect, size) = (new Dialect(random), Math.Pow(10, random.Next(5)));
        var start = new DateTime(1975, 1, 1).AddDays(random.Next(17_000));
        double[] prices = [.. Enumerable.Range(0, 40).Select(_ => Math.Round(size * (1 + random.NextDouble()), random.Next(5)))];
        var kept = Enumerable.Range(0, prices.Length).Where(row => row % 9 != 4).ToList();
        object Price(int row) => kept.Contains(row) ? prices[row] : null;
        switch (random.Next(3))
        {
            case 0:
                string[] closes =
                    [Dialect.Pick(random, "Date", "Datum", "Fecha"), Dialect.Pick(random, "Adj Close", "Clôture", "ABC"), "Symbol"];
                return (
                    dialect.Save(closes, prices.Select((_, row) => new[] { start.AddDays(row), Price(row), "Société" })),
                    new Series([.. kept.Select(row => start.AddDays(row))], [.. kept.Select(row => prices[row])]));
            case 1:
                DateTime[] times = [.. prices.Select((_, row) => start.AddDays(row).AddMilliseconds(random.Next(1, 86_400_000)))];
                return (
                    dialect.Save(["Time stamp", "Price", "Size"], times.Select((time, row) => new[] { time, Price(row), 100.0 * row })),
                    new Trades([.. kept.Select(row => times[row])], [.. kept.Select(row => prices[row])]));
            default:
                var rows = prices.Select((_, row) =>
                    new[] { start, start.AddDays(row + 1), 95.5, row % 2 == 0 ? "Call" : "P", Price(row) });
                Quote QuoteAt(int row) =>
                    new(95.5, (row + 1) / 365.0, (OptionType)(row % 2)) { Date = DateOnly.FromDateTime(start), Price = prices[row] };
                return (dialect.Save(["Quote date", "Expiry", "Strike", "Type", "Price"], rows), new QuoteChain([.. kept.Select(QuoteAt)]));
        }
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        var content = original.ToList();
        for (var changes = random.Next(1, 5); changes > 0 && content.Count > 0; changes--)
        {
            var place = random.Next(Dialect.Pick(random, content.Count, Math.Min(120, content.Count)));
            var length = random.Next(Math.Min(40, content.Count - place) + 1);
            switch (random.Next(5))
            {
                case 0:
                    content[place] = (byte)random.Next(256);
                    break;
                case 1:
                    content.Insert(place, Dialect.Pick(random, "\",;.\n-:/e09 \t%(#"u8.ToArray()));
                    break;
                case 2:
                    content.RemoveRange(place, length);
                    break;
                case 3:
                    content.InsertRange(random.Next(content.Count), content.GetRange(place, length));
                    break;
                default:
                    content.RemoveRange(place, content.Count - place);
                    break;
            }
        }

        return [.. content];
    }
}
