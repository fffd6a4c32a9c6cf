using System.CommandLine;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid fits</c>.</summary>
internal static class FitsCommand
{
    public static Command Build(Terminal terminal) => new("fits")
    {
        List(terminal),
        Show(terminal),
        Use(terminal),
        Export(terminal),
    };

    private static Command List(Terminal terminal)
    {
        var common = new CommonOptions();
        var filter = new Filter();
        return Commands.Create("list", "List the stored fits.", terminal, common, [.. filter.All, .. common.ForResult], async session =>
        {
            var fits = await filter.ListAsync(session);
            if (fits.Count == 0)
            {
                terminal.Say("There are no such fits in the store.");
            }

            return session.Show(new { fits }, () => [FitListTables.Describe(fits)], () => FitListTables.Export(fits));
        });
    }

    private static Command Show(Terminal terminal)
    {
        var common = new CommonOptions();
        var options = new FitOptions();
        return Commands.Create("show", "Show one fit in full.", terminal, common, [.. options.All, .. common.ForResult], async session =>
        {
            var fit = await options.ReadAsync(session);
            fit.Warnings.ToList().ForEach(terminal.Warn);
            return session.Show(fit, () => FitTables.Describe(fit), () => FitTables.Export([fit]));
        });
    }

    private static Command Use(Terminal terminal)
    {
        var common = new CommonOptions();
        var options = new FitOptions { Version = { Required = true, Description = "The version to make current." } };
        return Commands.Create(
            "use",
            "Make a version current, as when rolling back.",
            terminal,
            common,
            [.. options.All, .. common.ForResult],
            async session =>
            {
                var fit = await options.ReadAsync(session);
                await session.Grid.UseFitAsync(fit.Instrument, fit.Model, fit.Version, session.Cancellation);
                var fits = (await session.Grid.ListFitsAsync(fit.Instrument, session.Cancellation))
                    .Where(info => info.Model == fit.Model)
                    .ToList();
                return session.Show(new { fits }, () => [FitListTables.Describe(fits)], () => FitListTables.Export(fits));
            });
    }

    private static Command Export(Terminal terminal)
    {
        var common = new CommonOptions();
        var filter = new Filter();
        var version = Flags.Integer("--version", "Export this version, and not the current one.");
        var all = Flags.Switch("--all", "Export every version, and not only the current one.");
        return Commands.Create(
            "export",
            "Write fits with all their parameters, as CSV or as JSON.",
            terminal,
            common,
            [.. filter.All, version, all, .. common.ForResult],
            async session =>
            {
                var fits = new List<Fit>();
                bool IsWanted(FitInfo info) =>
                    session.Get(all) || (session.Get(version) is { } number ? info.Version == number : info.Current);
                foreach (var info in (await filter.ListAsync(session)).Where(IsWanted))
                {
                    fits.Add(await session.Grid.GetFitAsync(info.Instrument, info.Model, info.Version, session.Cancellation));
                }

                if (fits.Count == 0)
                {
                    throw new Numerics.InputException("There is no such fit to export; 'calgrid fits list' shows what the store has.");
                }

                if (!session.WantsJson && !session.WantsCsv)
                {
                    CsvTable.Write(terminal.Out, FitTables.Export(fits));
                }

                return session.Show(new { fits }, () => [], () => FitTables.Export(fits));
            });
    }

    private sealed class Filter
    {
        private readonly Option<string?> _instrument = Flags.Word("--instrument", "ID", "Only this instrument.");
        private readonly Option<string?> _model = Flags.Word("--model", "ID", "Only this model.");

        public IEnumerable<Option> All => [_instrument, _model];

        public async Task<IReadOnlyList<FitInfo>> ListAsync(Session session)
        {
            var model = session.Get(_model) is { } name ? Catalog.Find(name).Id : null;
            return
            [
                .. (await session.Grid.ListFitsAsync(session.Get(_instrument), session.Cancellation)).Where(fit =>
                    model is null || fit.Model == model),
            ];
        }
    }
}
