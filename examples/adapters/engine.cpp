// An adapter round a toy engine: c++ -std=c++17 -O2 -o engine engine.cpp && cda-test --keep-alive -- ./engine

#include <algorithm>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

struct Order {
    std::string id;
    bool is_buy;
    long long quantity, price;
};

// Put your own engine in the place of this one.
class Engine {
    std::multimap<long long, Order> sides[2];  // asks, and bids by their negated prices: best first, and then oldest

public:
    void cancel(const std::string& id) {
        for (auto& side : sides) {
            auto found = std::find_if(side.begin(), side.end(), [&](auto& each) { return each.second.id == id; });
            if (found != side.end()) side.erase(found);
        }
    }

    // Returns the resting orders that this one trades with, each with the quantity of its trade.
    std::vector<Order> submit(Order order) {
        auto& other = sides[!order.is_buy];
        long long limit = order.is_buy ? order.price : -order.price;
        std::vector<Order> fills;
        while (order.quantity && !other.empty() && other.begin()->first <= limit) {
            Order& resting = other.begin()->second;
            long long quantity = std::min(order.quantity, resting.quantity);
            fills.push_back({resting.id, resting.is_buy, quantity, resting.price});
            order.quantity -= quantity;
            resting.quantity -= quantity;
            if (!resting.quantity) other.erase(other.begin());
        }
        if (order.quantity) sides[order.is_buy].emplace(-limit, order);
        return fills;
    }
};

std::vector<std::string> cells_of(const std::string& line) {
    std::vector<std::string> cells;
    std::istringstream text(line + ",");
    for (std::string cell; std::getline(text, cell, ',');) cells.push_back(cell);
    return cells;
}

int main() {
    std::vector<std::string> header;
    Engine engine;
    for (std::string line; std::getline(std::cin, line);) {
        if (line.empty()) {  // the end of a log
            header.clear();
            std::cout << std::endl;
        } else if (header.empty()) {
            header = cells_of(line);
            engine = Engine();
            std::cout << "bid_id,ask_id,quantity,price\n";
        } else {
            std::map<std::string, std::string> row;
            auto cells = cells_of(line);
            for (size_t at = 0; at < header.size(); at++) row[header[at]] = cells[at];
            if (row["command"] == "delete") {
                engine.cancel(row["id"]);
                continue;
            }
            Order order{row["id"], row["command"] == "buy", std::stoll(row["quantity"]), std::stoll(row["price"])};
            for (const Order& fill : engine.submit(order)) {
                const Order &bid = order.is_buy ? order : fill, &ask = order.is_buy ? fill : order;
                std::cout << bid.id << ',' << ask.id << ',' << fill.quantity << ',' << fill.price << '\n';
            }
        }
    }
}
