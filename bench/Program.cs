using CalGrid.Bench.Harness;

// The benchmark of leases starts this program as its silos, so that they know the request of empty shards.
if (args is ["silo", .. var siloFlags])
{
    return await CalGrid.Silo.SiloProgram.RunAsync(siloFlags, CalGrid.Bench.Cluster.EmptyShards.Format);
}

// Usage: [NAME...] [--data FOLDER]. With no name, every benchmark runs.
var dataFlag = Array.IndexOf(args, "--data");
var names = (dataFlag < 0 ? args : args[..dataFlag]).ToHashSet();
var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name)
    .ToList();
if (!names.IsSubsetOf(benchmarks.Select(benchmark => benchmark.Name)) || (dataFlag >= 0 && dataFlag != args.Length - 2))
{
    Console.Error.WriteLine($"Usage: [{string.Join('|', benchmarks.Select(benchmark => benchmark.Name))}]... [--data FOLDER]");
    return 2;
}

using var context = new BenchContext(dataFlag < 0 ? null : args[^1]);
var allMet = true;
foreach (var benchmark in benchmarks.Where(benchmark => names.Count == 0 || names.Contains(benchmark.Name)))
{
    Console.WriteLine($"== {benchmark.Name}");
    foreach (var figure in benchmark.Run(context))
    {
        Console.WriteLine(figure);
        allMet &= figure.IsMet;
    }
}

return allMet ? 0 : 1;
