using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using VarPro.ML.Input;
using VarPro.ML.Support;

namespace VarPro.ML.Tests.Selecting;

/// <summary>What a fit leaves alone in the process that calls it.</summary>
public class HostTests
{
    private static readonly Assembly Library = typeof(VarProEstimator).Assembly;

    [Fact]
    public void TheLibraryNeverCallsTheCollectorOrStartsAThreadOrATask()
    {
        using var file = new PEReader(File.OpenRead(Library.Location));
        MetadataReader reader = file.GetMetadataReader();
        string[] calls =
        [
            .. from member in reader.MemberReferences.Select(reader.GetMemberReference)
            where member.Parent.Kind == HandleKind.TypeReference
            select $"{reader.GetString(reader.GetTypeReference((TypeReferenceHandle)member.Parent).Name)}.{reader.GetString(member.Name)}",
        ];

        Assert.Contains("Parallel.For", calls);
        Assert.Empty(calls.Intersect(["GC.Collect", "GC.AddMemoryPressure", "Thread.Start", "Task.Run", "ThreadPool.QueueUserWorkItem"]));
    }

    [Fact]
    public void NoStaticFieldCanCarryStateFromOneFitToTheNext() =>
        Assert.Empty(
            from type in Library.GetTypes()
            where !type.IsDefined(typeof(CompilerGeneratedAttribute))
            from field in type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
            where !field.IsInitOnly && !field.IsLiteral
            select $"{type.Name}.{field.Name}"
        );

    [Fact]
    public void WithOneThreadEverythingRunsOnTheCallers()
    {
        var threads = new ConcurrentBag<int>();

        Toy.Linear().Select(new() { NumberOfThreads = 1, Progress = new Watcher(_ => threads.Add(Environment.CurrentManagedThreadId)) });

        Assert.Equal([Environment.CurrentManagedThreadId], threads.Distinct());
    }

    [Fact]
    public void WorkInsideParallelWorkTakesNoFurtherThread()
    {
        var context = new FitContext(seed: 1, threads: 2);
        var outer = new ConcurrentDictionary<int, int>();
        var innerWorkers = new ConcurrentBag<int>();

        context.ForEach(50, (item, worker) =>
        {
            outer[item] = worker;
            int thread = Environment.CurrentManagedThreadId;
            context.ForEach(200, (_, inner) => innerWorkers.Add(Environment.CurrentManagedThreadId == thread ? inner : -1));
        });

        Assert.All(outer.Values, worker => Assert.InRange(worker, 0, 1));
        Assert.Equal([0], innerWorkers.Distinct());
    }

    [Theory]
    [InlineData(false, 200)]
    [InlineData(true, 450)]
    public void EachFurtherRowAllocatesLittle(bool hasClasses, int mostBytes)
    {
        long Allocated(int rows)
        {
            Dataset data = Toy.Linear(rows, columns: 4);
            IDataView view = (
                hasClasses ? data with { Label = Array.ConvertAll(data.Numbers("Label"), label => label > 0) } : data
            ).Vector();
            long before = GC.GetAllocatedBytesForCurrentThread();
            view.RankSlots(new() { NumberOfThreads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange((Allocated(130_000) - Allocated(30_000)) / 100_000, 0, mostBytes);
    }

    [Fact]
    public void LookingForDriftAllocatesNothingForEachFurtherColumn()
    {
        long Allocated(int columns)
        {
            Dataset data = Toy.Linear(40_000, columns);
            IDataView view = (data with { Label = data.Numbers("Label").Select((label, row) => label + row / 4000f).ToArray() }).Vector();
            long Of(bool detects)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                view.RankSlots(new() { NumberOfThreads = 1, DetectDependentRows = detects });
                return GC.GetAllocatedBytesForCurrentThread() - before;
            }
            return -Of(false) + Of(true);
        }

        Assert.InRange((Allocated(24) - Allocated(4)) / (20 * 40_000.0), -4, 4);
    }

    [Fact]
    public void ASpoolKeepsItsItemsAsItGrowsIntoNativeMemoryAndCanBeUsedAgain()
    {
        using var spool = new Spool<long>();
        for (int round = 0; round < 2; round++)
        {
            for (int item = 0; item < 100_000; item++)
                spool.Add(1)[0] = item;

            Assert.Equal(Enumerable.Range(0, 100_000).Select(item => (long)item), spool.All.ToArray());
            spool.Dispose();
        }
    }
}
