using CalGrid.Grains.Storage;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;
using Orleans.Runtime;

namespace CalGrid.Grains.Instruments;

/// <inheritdoc cref="IInstrumentGrain"/>
[GrainType("instrument"), CollectionAgeLimit(Minutes = 2)]
internal sealed class InstrumentGrain(
    [PersistentState(Groups.Instruments)] IPersistentState<InstrumentState> state,
    IRecordStore store,
    TimeProvider time) : DurableGrain, IInstrumentGrain
{
    private InstrumentState Index => state.RecordExists ? state.State : InstrumentState.Empty;

    private string FitGroup => Groups.Fits(this.GetPrimaryKeyString());

    public async Task<int> AddFitAsync(string origin, byte[] record)
    {
        if (Index.Fits.FindLast(known => known.Origin == origin) is { } repeated)
        {
            return repeated.Version;
        }

        // The record is keyed by its content and written before the index, so a crash between the two harms no other fit.
        var fit = RecordFormat.Read<Fit>(record);
        var key = DatasetFormat.IdOf(record);
        var version = Index.NextVersion(fit.Model);
        var now = time.GetUtcNow().UtcDateTime;
        await store.WriteAsync(new RecordChange(FitGroup, key, record));
        await SaveAsync(
            Index.Add(
                new FitEntry(
                    fit.Model,
                    version,
                    key,
                    origin,
                    now,
                    fit.Dataset,
                    fit.Sound,
                    fit.Observations,
                    fit.AsOf,
                    fit.LogLikelihood,
                    fit.Rmse,
                    fit.Test,
                    fit.Provisional)));
        return version;
    }

    public async Task<bool> UseAsync(string model, int version)
    {
        if (Index.Find(model, version) is null)
        {
            return false;
        }

        await SaveAsync(Index with { Current = Index.Current.SetItem(model, version) });
        return true;
    }

    public async Task<int> PruneAsync(DateTime before, int keep)
    {
        // The newest fit always stays, so that its version is never given out again.
        var old = Index.Fits
            .GroupBy(entry => entry.Model)
            .SelectMany(versions => versions.SkipLast(Math.Max(keep, 1)))
            .Where(entry => entry.Created < before && entry.Version != Index.CurrentVersion(entry.Model))
            .ToHashSet();
        if (old.Count > 0)
        {
            await SaveAsync(Index with { Fits = Index.Fits.RemoveAll(old.Contains) });
            var unused = old.Select(entry => entry.Record).Except(Index.Fits.Select(entry => entry.Record));
            await store.WriteAsync([.. unused.Select(key => RecordChange.Delete(FitGroup, key))]);
        }

        return old.Count;
    }

    private Task SaveAsync(InstrumentState index)
    {
        state.State = index;
        return state.WriteStateAsync();
    }
}
