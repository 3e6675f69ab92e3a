// An example of a program that the runner can call: a local search for the flowshop with idle
// time, which moves one job at a time.
//
//   c++ -O2 -o insertion insertion.cpp
//   ./insertion INSTANCE_FILE SECONDS SEED
//
// The file has "n m", and then a row of times for each machine. Each better order is printed.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <random>
#include <vector>

using Table = std::vector<std::vector<long long>>;

long long total_completion_time(const Table& times, const std::vector<int>& order) {
    std::vector<long long> free_at(times.size());
    long long total = 0;
    for (int job : order) {
        long long done = 0;
        for (size_t machine = 0; machine < times.size(); ++machine)
            done = free_at[machine] = std::max(done, free_at[machine]) + times[machine][job];
        total += done;
    }
    return total;
}

int main(int argc, char** argv) {
    using Clock = std::chrono::steady_clock;
    std::ifstream file(argc == 4 ? argv[1] : "");
    int n, m;
    if (!(file >> n >> m)) {
        std::fputs("usage: insertion INSTANCE_FILE SECONDS SEED\n", stderr);
        return 2;
    }
    const auto deadline = Clock::now() + std::chrono::duration<double>(std::atof(argv[2]));
    std::mt19937 random(std::atoi(argv[3]));
    Table times(m, std::vector<long long>(n));
    for (auto& row : times)
        for (auto& time : row) file >> time;

    std::vector<int> order(n);
    std::iota(order.begin(), order.end(), 0);
    long long best = -1;
    for (auto trial = order; best < 0 || Clock::now() < deadline;) {
        const long long cost = total_completion_time(times, trial);
        if (best < 0 || cost < best) {
            std::printf("cost %lld, order", cost);
            for (int job : trial) std::printf(" %d", job);
            std::printf("\n");
        }
        if (best < 0 || cost <= best) order = trial, best = cost;
        trial = order;
        for (int moves = 1 + random() % 3; moves > 0; --moves) {
            const int from = random() % n, job = trial[from];
            trial.erase(trial.begin() + from);
            trial.insert(trial.begin() + random() % n, job);
        }
    }
}
